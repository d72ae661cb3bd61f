import logging
import time

import rimeid

logging.basicConfig(level="INFO")
ids = rimeid.Generator()
while ids.next_id() and not ids.status().possible_duplicates:
    time.sleep(0.01)
ids.next_id()
print(ids.status().possible_duplicates)
