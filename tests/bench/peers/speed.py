"""Times the peers for peer-speed.mjs, which takes turns with this process.

The first line on stdin is the data as JSON. Each later line names a job; the answer is its CPU seconds.
A peer's input is in its own format before the clock starts.
"""

import json
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import models
import surprise
from lenskit.knn import ItemKNNScorer

Job = Callable[[], object]


def top_ten(peer: models.ImplicitAls | models.LensKitRanker, data: dict[str, Any]) -> Job:
    peer.fit(data["fitted"])
    requests = [peer.prepare(profile) for profile in data["profiles"]]
    return lambda: [peer.answer(request) for request in requests]


def predict_then_learn(batches: list[list[models.Row]]) -> None:
    model = models.river_model()
    for batch in batches:
        for user, item, _ in batch:
            model.predict_one(user, item)
        for user, item, rating in batch:
            model.learn_one(user, item, rating)


def main() -> None:
    data = json.loads(sys.stdin.readline())
    trainset = models.trainset_of(data["inTime"])
    jobs: dict[str, Job] = {
        "implicit": top_ten(models.ImplicitAls(factors=32, regularization=10), data),
        "lenskit": top_ten(models.LensKitRanker(ItemKNNScorer(feedback="implicit", save_nbrs=200)), data),
        "riverByUser": partial(predict_then_learn, data["byUser"]),
        "riverByRating": partial(predict_then_learn, [[row] for row in data["inTime"]]),
        "svd": lambda: surprise.SVD(random_state=0).fit(trainset),
        "knn": lambda: surprise.KNNBaseline(verbose=False).fit(trainset),
    }
    for line in sys.stdin:
        start = time.process_time()
        jobs[line.strip()]()
        print(time.process_time() - start, flush=True)


if __name__ == "__main__":
    main()
