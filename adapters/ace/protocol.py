"""The messages between this process and Channel.java. Numbers are 64-bit integers in the machine's byte order.

Java sends a 32-bit kind and length, and then the content. Python sends a 32-bit length and the content: first
ACE's options as lines of text, then the instance, and then only answers.

    TEXT        the variables' names; the next has the symbols of symbolic variables
    MODEL       each variable's least and greatest value; then for each of our elements its number, and its
                variables, counted
        answer  for each engine its variables, counted, each followed by 1 if it is an integer one and else 0
    FILTER      an engine and its mark; the variables since fixed to 1, counted; those fixed to 0, counted; each integer
                variable with its least and greatest value
        answer  the new mark and the changes, in the same form; or nothing, for failure
    CHECK       an engine, and a value for each of its variables
        answer  1 if they satisfy its constraints, else 0
    SOLUTION    the objective's value; each variable that differs from the last solution, or from 0, with its value
    PULSE       the nodes and the wrong decisions so far
    DONE        0 if all was searched, 1 at the limit on solutions, 2 at another limit; then as PULSE
    ERROR       a Java exception, as text

A list that is counted has its length before it.
"""

import struct
from array import array
from enum import IntEnum

GREETING = b"closedglobal\n"  # Java may print lines of its own before ours starts
HEADER = struct.Struct("=ii")
_LENGTH = struct.Struct("=i")


class Kind(IntEnum):
    TEXT, MODEL, FILTER, CHECK, SOLUTION, PULSE, DONE, ERROR = range(8)


def framed(content: bytes) -> bytes:
    return _LENGTH.pack(len(content)) + content


def packed(numbers: list[int]) -> bytes:
    return array("q", numbers).tobytes()


def unpacked(content: bytes) -> list[int]:
    return array("q", content).tolist()
