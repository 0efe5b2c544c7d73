"""Fillcheck in a browser without a network.

The server hands out the `kit`, which is the program, and a `copy` of the data. In the browser's
worker, `program` runs the field page on that copy, with the `settings` and the `urls` of here.
"""
