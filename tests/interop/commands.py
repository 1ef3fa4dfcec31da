"""Runs naw, whose path is in NAW_COMMAND, and the programs that it is compared with."""
import os
import subprocess

NAW = os.environ["NAW_COMMAND"]


def run(*command, stdin="", status=0):
    done = subprocess.run(command, input=stdin, capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return done


def rows(text, kind=int):
    return [[kind(word) for word in line.split()] for line in text.splitlines()]
