"""Runs one peer for peer.ts: reads a JSON question from each line of the input, and writes a JSON answer."""

import base64
import importlib
import json
import os
import sys
import time
from typing import Any


def main() -> None:
    # Libraries may print, so the answers get a descriptor of their own.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)

    def answer(**members: Any) -> None:
        print(json.dumps(members), file=answers, flush=True)

    setup = json.loads(sys.stdin.readline())
    try:
        import numpy as np

        peer = importlib.import_module(f"{sys.argv[1]}_peer").Peer(setup)
    except Exception as error:
        answer(failure=f"{type(error).__name__}: {error}")
        return
    answer(description=peer.description)

    for line in sys.stdin:
        question = json.loads(line)
        poses = np.array(question["poses"], np.float32)
        peer.simulate(poses[..., :3].copy(), poses[..., 3:].copy())
        start, processor_start = time.perf_counter(), time.process_time()
        peer.draw()
        wall, processor = time.perf_counter() - start, time.process_time() - processor_start
        rgb = base64.b64encode(peer.pictures().tobytes()).decode()
        answer(milliseconds=1000 * wall, processorMilliseconds=1000 * processor, rgb=rgb)


main()
