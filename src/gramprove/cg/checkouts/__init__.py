"""Reads a checkout's own description of its pipelines, for `gramprove init`.

Programs that these files name are only recognised, and never run.
"""
