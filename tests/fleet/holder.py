"""A process with a leased generator, which a test drives by one command a line.

It appends every ID that it draws to the file named first. The options follow, as JSON.
"""

import fcntl
import json
import logging
import os
import signal
import sys
import threading
import time

import rimeid

drawn = os.open(sys.argv[1], os.O_WRONLY | os.O_APPEND | os.O_CREAT)


def draw():
    made = generator.next_id()
    os.write(drawn, made.to_bytes(8, "little"))
    return {"id": made, "node": generator.parse(made).node}


def attempt(action):
    try:
        return action()
    except rimeid.Error as error:
        return {"error": error.code, "message": str(error)}


def spin():
    def draw_in_every_tick():
        while True:
            attempt(draw)
            time.sleep(0.001)

    threading.Thread(target=draw_in_every_tick, daemon=True).start()
    return {}


def status():
    now = generator.status()
    expiry = now.lease_expires_at and round(now.lease_expires_at.timestamp() * 1000)
    fields = ("healthy", "node", "errors", "possible_duplicates")
    return {"expires_ms": expiry} | {name: getattr(now, name) for name in fields}


def lose_lock():
    for descriptor in os.listdir("/proc/self/fd"):
        if os.path.realpath(f"/proc/self/fd/{descriptor}").endswith(".lease"):
            fcntl.flock(int(descriptor), fcntl.LOCK_UN)
    return {}


def restore():
    rimeid.after_restore()
    return draw()


def close():
    generator.close()
    return {}


def build():
    global generator
    # The luck of `spread` would hide most repeats.
    generator = rimeid.Generator(**{"spread": False} | options)
    return {"node": generator.node}


def build_default_aside():
    global aside
    os.environ.update({f"RIMEID_{name.upper()}": str(value) for name, value in options.items()})
    aside = threading.Thread(target=attempt, args=[rimeid.next_id])
    aside.start()
    return {}


def draw_default():
    aside.join()
    return {"id": rimeid.next_id()}


def build_others():
    global others
    shared = {name: options[name] for name in ("coordinator", "state_dir", "lease_ttl_ms")}
    others = [rimeid.Generator(**shared, namespace=f"{options['namespace']}-{n}") for n in range(3)]
    return {}


def fork_children():
    """One only exits, and the other draws first."""
    statuses, parents = [], generator.node
    for draws in (False, True):
        if os.fork() == 0:
            # A child that waits for what its parent held then fails, where it would hang.
            signal.alarm(30)
            sys.exit(draws and generator.parse(generator.next_id()).node == parents)
        statuses.append(os.wait()[1])
    return {"statuses": statuses}


options = json.loads(sys.argv[2])
logging.basicConfig(filename=sys.argv[1] + ".log", level=options.pop("log_level", "WARNING"))
is_held_back = options.pop("held_back", False)
print(json.dumps({} if is_held_back else attempt(build)), flush=True)
for line in sys.stdin:
    print(json.dumps(attempt(globals()[line.strip()])), flush=True)
