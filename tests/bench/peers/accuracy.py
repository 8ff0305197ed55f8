"""Answers the questions of the cold-start protocol with one peer, for peers.mjs to score.

Usage: accuracy.py KIND SETTINGS_JSON, with {rows, arrivals} as JSON on stdin. Prints a JSON list with one
{scores, best} a question.
"""

import json
import sys
from collections.abc import Callable
from typing import Any

import models
from lenskit.als import BiasedMFScorer
from lenskit.basic import BiasScorer
from lenskit.knn import EASEScorer, ItemKNNScorer, UserKNNScorer

FITS = 10
KINDS: dict[str, Callable[..., models.Peer]] = {
    "surprise-svd": models.SurpriseSvd,
    "surprise-knn": models.SurpriseKnn,
    "river": models.River,
    "lenskit-bias": lambda **settings: models.LensKitRater(BiasScorer(**settings)),
    "lenskit-als": lambda **settings: models.LensKitRater(BiasedMFScorer(**settings)),
    "popularity": models.Popularity,
    "implicit-als": models.ImplicitAls,
    "lenskit-item-knn": lambda **settings: models.LensKitRanker(ItemKNNScorer(**settings)),
    "lenskit-user-knn": lambda **settings: models.LensKitRanker(UserKNNScorer(**settings)),
    "lenskit-ease": lambda **settings: models.LensKitRanker(EASEScorer(**settings)),
}


def answer(peer: models.Peer, user: int, question: dict[str, Any]) -> None:
    question["answer"] = {
        "scores": peer.predict(user, question["profile"], question["items"]),
        "best": peer.recommend(question["profile"]),
    }


def answer_block(peer: models.Peer, rows: list[models.Row], block: list[dict[str, Any]]) -> None:
    """`rows` holds everyone who came before the block."""
    if not peer.needs_profiles_in_fit:
        peer.fit(rows)
        for arrival in block:
            for question in arrival["questions"]:
                answer(peer, arrival["user"], question)
            peer.observe(arrival["user"], arrival["ratings"])
        return
    asked = [arrival for arrival in block if arrival["questions"]]
    for size in range(len(asked[0]["questions"])):
        questions = [(arrival["user"], arrival["questions"][size]) for arrival in asked]
        peer.fit(rows + [(user, *entry) for user, question in questions for entry in question["profile"]])
        for user, question in questions:
            answer(peer, user, question)


def main() -> None:
    peer = KINDS[sys.argv[1]](**json.loads(sys.argv[2]))
    data = json.load(sys.stdin)
    rows, arrivals = data["rows"], data["arrivals"]
    for fit in range(FITS):
        block = arrivals[fit * len(arrivals) // FITS : (fit + 1) * len(arrivals) // FITS]
        answer_block(peer, rows, block)
        rows += [(arrival["user"], *entry) for arrival in block for entry in arrival["ratings"]]
    answers = [question["answer"] for arrival in arrivals for question in arrival["questions"]]
    print(json.dumps(answers, default=float))


if __name__ == "__main__":
    main()
