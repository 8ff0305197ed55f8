"""The peers behind one interface. Ids are integers, as in MovieLens."""

import copy
import random
from collections import Counter
from typing import Any

import numpy as np
import pandas as pd
import surprise
from implicit.cpu.als import AlternatingLeastSquares
from lenskit.basic import BiasScorer
from lenskit.data import ItemList, RecQuery, from_interactions_df
from lenskit.training import TrainingOptions
from river import optim, reco
from scipy import sparse

Row = tuple[int, int, float]
Profile = list[tuple[int, float]]
COUNT = 10
STRANGER = -1


class Peer:
    """A peer fills in predict, recommend or both."""

    # Whether a newcomer's ratings can only be used by fitting on them.
    needs_profiles_in_fit = False

    def fit(self, rows: list[Row]) -> None:
        raise NotImplementedError

    def predict(self, user: int, profile: Profile, items: list[int]) -> list[float]:
        return []

    def recommend(self, profile: Profile) -> list[int]:
        return []

    def observe(self, user: int, profile: Profile) -> None:
        """Only an online peer learns between fits."""


def frame_of(rows: list[Row]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=["user_id", "item_id", "rating"])


def trainset_of(rows: list[Row]) -> surprise.Trainset:
    frame = frame_of(rows)
    reader = surprise.Reader(rating_scale=(frame.rating.min(), frame.rating.max()))
    return surprise.Dataset.load_from_df(frame, reader).build_full_trainset()


class SurpriseSvd(Peer):
    needs_profiles_in_fit = True

    def __init__(self, **settings: float) -> None:
        self.model = surprise.SVD(random_state=0, **settings)

    def fit(self, rows: list[Row]) -> None:
        self.model.fit(trainset_of(rows))

    def predict(self, user: int, profile: Profile, items: list[int]) -> list[float]:
        return [self.model.predict(user, item).est for item in items]


class SurpriseKnn(Peer):
    """Item-based KNNBaseline. Surprise has no call for a new user, so the profile goes into a spare row
    of its trainset, with the user bias that its own fit would give."""

    def __init__(self, min_k: int, reg_u: float, reg_i: float) -> None:
        self.user_damping = reg_u
        self.model = surprise.KNNBaseline(
            min_k=min_k,
            sim_options={"name": "pearson_baseline", "user_based": False},
            bsl_options={"reg_u": reg_u, "reg_i": reg_i},
            verbose=False,
        )

    def fit(self, rows: list[Row]) -> None:
        self.items = {item for _, item, _ in rows}
        # A row needs one rating to exist.
        self.model.fit(trainset_of([*rows, (STRANGER, *rows[0][1:])]))

    def predict(self, user: int, profile: Profile, items: list[int]) -> list[float]:
        model, trainset = self.model, self.model.trainset
        known = [(trainset.to_inner_iid(item), rating) for item, rating in profile if item in self.items]
        gaps = sum(rating - trainset.global_mean - model.bi[item] for item, rating in known)
        spare = trainset.to_inner_uid(STRANGER)
        trainset.ur[spare] = known
        model.bu[spare] = gaps / (len(known) + self.user_damping)
        return [model.predict(STRANGER, item).est for item in items]


def river_model(step: float = 0.025, factors: int = 10) -> reco.BiasedMF:
    """The defaults are those of the example in river's documentation."""
    return reco.BiasedMF(
        n_factors=factors, bias_optimizer=optim.SGD(step), latent_optimizer=optim.SGD(step), seed=0
    )


class River(Peer):
    """Fitted once, in random order. After that it learns each user as they come."""

    def __init__(self, step: float, factors: int) -> None:
        self.model = river_model(step, factors)
        self.is_fitted = False

    def fit(self, rows: list[Row]) -> None:
        if not self.is_fitted:
            for row in random.Random(0).sample(rows, len(rows)):
                self.model.learn_one(*row)
        self.is_fitted = True

    def predict(self, user: int, profile: Profile, items: list[int]) -> list[float]:
        # Learn the profile, predict, and put back what that changed.
        model, mean = self.model, copy.copy(self.model.global_mean)
        saved = [(item, model.i_biases[item], model.i_latents[item].copy()) for item, _ in profile]
        self.observe(STRANGER, profile)
        scores = [model.predict_one(STRANGER, item) for item in items]
        for item, bias, latents in saved:
            model.i_biases[item], model.i_latents[item] = bias, latents
        del model.u_biases[STRANGER], model.u_latents[STRANGER]
        model.global_mean = mean
        return scores

    def observe(self, user: int, profile: Profile) -> None:
        for item, rating in profile:
            self.model.learn_one(user, item, rating)


def query_of(profile: Profile) -> RecQuery:
    items = np.array([item for item, _ in profile], dtype=np.int64)
    ratings = np.array([rating for _, rating in profile], dtype=np.float32)
    return RecQuery(history_items=ItemList(item_ids=items, rating=ratings))


class LensKitRater(Peer):
    """The biases answer where the scorer cannot, as in LensKit's own prediction pipeline."""

    def __init__(self, scorer: Any) -> None:
        self.scorer, self.fallback = scorer, BiasScorer(damping=5)

    def fit(self, rows: list[Row]) -> None:
        data = from_interactions_df(frame_of(rows))
        self.scorer.train(data, TrainingOptions(rng=0))
        self.fallback.train(data)

    def predict(self, user: int, profile: Profile, items: list[int]) -> list[float]:
        query, wanted = query_of(profile), ItemList(item_ids=items)
        scores = self.scorer(query, wanted).scores()
        return np.where(np.isfinite(scores), scores, self.fallback(query, wanted).scores()).tolist()


class Popularity(Peer):
    """Also fills the list of a ranker that has too little to go on."""

    def fit(self, rows: list[Row]) -> None:
        self.popular = [item for item, _ in Counter(item for _, item, _ in rows).most_common()]

    def rank(self, profile: Profile) -> list[int]:
        return []

    def recommend(self, profile: Profile) -> list[int]:
        best = self.rank(profile) if profile else []
        seen = {item for item, _ in profile} | set(best)
        return (best + [item for item in self.popular[: len(seen) + COUNT] if item not in seen])[:COUNT]


class LensKitRanker(Popularity):
    def __init__(self, scorer: Any) -> None:
        self.scorer = scorer

    def fit(self, rows: list[Row]) -> None:
        super().fit(rows)
        self.data = from_interactions_df(frame_of(rows))
        self.scorer.train(self.data, TrainingOptions(rng=0))

    def prepare(self, profile: Profile) -> tuple[RecQuery, ItemList]:
        # LensKit's item kNN panics on a history with an item that it has not seen.
        profile = [entry for entry in profile if entry[0] in self.data.items.index]
        unrated = ~np.isin(self.data.items.ids(), [item for item, _ in profile])
        return query_of(profile), ItemList(item_nums=np.flatnonzero(unrated), vocabulary=self.data.items)

    def answer(self, request: tuple[RecQuery, ItemList]) -> Any:
        return self.scorer(*request).top_n(COUNT).ids()

    def rank(self, profile: Profile) -> list[int]:
        return self.answer(self.prepare(profile)).tolist()


class ImplicitAls(Popularity):
    """Every rating counts as one event, because the benchmark's hit is any rated item."""

    def __init__(self, **settings: float) -> None:
        self.settings = settings

    def fit(self, rows: list[Row]) -> None:
        super().fit(rows)
        frame = frame_of(rows)
        columns, self.items = pd.factorize(frame.item_id)
        places = (pd.factorize(frame.user_id)[0], columns)
        self.model = AlternatingLeastSquares(num_threads=1, random_state=0, **self.settings)
        self.model.fit(sparse.csr_matrix((np.ones(len(rows), np.float32), places)), show_progress=False)

    def prepare(self, profile: Profile) -> sparse.csr_matrix:
        return sparse.csr_matrix([self.items.isin([item for item, _ in profile])], dtype=np.float32)

    def answer(self, request: sparse.csr_matrix) -> Any:
        return self.model.recommend(0, request, N=COUNT, recalculate_user=True)[0]

    def rank(self, profile: Profile) -> list[int]:
        return self.items[self.answer(self.prepare(profile))].tolist()
