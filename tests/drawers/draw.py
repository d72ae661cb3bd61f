import sys

import rimeid

rimeid.next_id()
print("ready", file=sys.stderr, flush=True)
sys.stdin.read()
print(*[rimeid.next_id() for _ in range(int(sys.argv[1]))], sep="\n")
