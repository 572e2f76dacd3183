"""Bytes in, plain values out. Nothing here knows where a file came from."""
