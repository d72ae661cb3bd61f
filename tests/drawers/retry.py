"""Asks the default generator until it gives an ID, and prints each error's code."""

import time

import rimeid

while True:
    try:
        print(rimeid.next_id())
        break
    except rimeid.Error as error:
        print(error.code, flush=True)
        time.sleep(0.01)
