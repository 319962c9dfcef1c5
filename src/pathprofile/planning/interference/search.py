"""The fewest changes that let every receiver meet its objective.

The problem holds graph colouring, so no method is both exact and quick on every network. A greedy
pass finds a plan; a bounded exhaustive search then looks for a shorter one, or proves that there is
none.
"""

from collections import Counter

from pathprofile.planning.interference.channels import Setting
from pathprofile.planning.interference.ledger import Ledger
from pathprofile.planning.interference.moves import Moves, kinds_changed, with_only
from pathprofile.planning.interference.network import FLOOR_SHARE, Step

# The exhaustive search gives up after this many trials, and does not start on longer plans.
MOST_TRIALS, MOST_DEPTH = 2000, 6
# In a larger network a trial costs more, and the search seldom ends.
SMALL_NETWORK_LINKS = 50
_TRIALS_A_LINK, _PASSES = 3, 3
_WORTH_DB = 0.1


class _OutOfTrialsError(Exception):
    pass


class Search:
    """After `run`, the ledger holds the plan, and no full cure has fewer than `least` changes."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._network = ledger, ledger.network
        self._moves = Moves(self._network)
        self._listed = list(self._network.settings)
        self._is_small = len(self._listed) <= SMALL_NETWORK_LINKS
        self._trials = MOST_TRIALS if self._is_small else MOST_TRIALS // 10
        self.least = len(self._apart())

    def run(self, progress: Step) -> None:
        self._improve(progress)
        plan, cured = list(self._network.settings), not self._ledger.failing.any()
        longest = min(len(self._changes()) - 1 if cured else MOST_DEPTH, MOST_DEPTH)
        if self.least <= longest:
            self._adopt(self._listed)
            self._adopt(self._shorter(longest) or plan)
        progress(_PASSES * 100, _PASSES * 100)

    def _improve(self, progress: Step) -> None:
        """Change the links that are most to blame, one at a time; then undo what is not needed."""
        for number in range(_PASSES):
            blame = Counter(link for each in self._culprits() for link in each)
            changed = False
            for count, (link, _) in enumerate(blame.most_common()):
                changed |= self._is_to_blame(link) and self._change_best(link)
                progress(100 * number + 100 * count // len(blame), _PASSES * 100)
            passing = ~self._ledger.failing
            self._ledger.settle()
            if not changed and not self._ledger.failing[passing].any():
                break
        for link, kind in reversed(self._changes()):
            undone = with_only(kind, self._listed[link], self._network.settings[link])
            passing, before_mw = ~self._ledger.failing, self._ledger.total_mw.copy()
            with self._ledger.trying(link, undone) as trial:
                # Not for the sake of a receiver that only just passes: the floor could tip it.
                grown = self._ledger.near_limit & (self._ledger.total_mw > 1.001 * before_mw)
                trial.keep = not (self._ledger.failing | grown)[passing].any()

    def _changes(self) -> list[tuple[int, str]]:
        pairs = enumerate(zip(self._listed, self._network.settings, strict=True))
        return [(link, kind) for link, pair in pairs for kind in kinds_changed(*pair)]

    def _adopt(self, settings: list[Setting]) -> None:
        for link, setting in enumerate(settings):
            if setting != self._network.settings[link]:
                self._ledger.change(link, setting)

    def _culprits(self) -> list[list[int]]:
        return [self._ledger.culprits(each) for each in self._ledger.failing.nonzero()[0].tolist()]

    def _is_to_blame(self, link: int) -> bool:
        failing = self._ledger.failing
        its_mw = self._ledger.levels_mw[:, 2 * link : 2 * link + 2].sum(axis=1)
        heard = its_mw > FLOOR_SHARE * self._network.noise_mw
        heard[2 * link : 2 * link + 2] = True
        victims = (failing & heard).nonzero()[0].tolist()
        return any(link in self._ledger.culprits(each) for each in victims)

    def _score(self) -> tuple[int, float]:
        return int(self._ledger.failing.sum()), float(self._ledger.excess_db().sum())

    def _change_best(self, link: int) -> bool:
        """Make the best change that helps, and that harms no receiver that meets its objective."""
        ledger, chosen = self._ledger, None
        passing, (count, excess_db) = ~ledger.failing, self._score()
        best = count, excess_db - _WORTH_DB
        moves = self._moves.ranked(link, ledger)
        for move in moves if self._is_small else moves[:_TRIALS_A_LINK]:
            with ledger.trying(link, move) as trial:
                if not ledger.failing[passing].any() and (score := self._score()) < best:
                    best, chosen = score, move
                    trial.keep = not self._is_to_blame(link)
            if trial.keep:
                return True
        if chosen:
            ledger.change(link, chosen)
        return chosen is not None

    def _apart(self) -> list[list[int]]:
        """Sets of culprits that share no link, smallest first. Each needs a change of its own."""
        taken: set[int] = set()
        found = []
        for culprits in sorted(self._culprits(), key=len):
            if taken.isdisjoint(culprits):
                taken.update(culprits)
                found.append(culprits)
        return found

    def _shorter(self, longest: int) -> list[Setting] | None:
        try:
            while self.least <= longest:
                if plan := self._cure(self.least, set()):
                    return plan
                self.least += 1
        except _OutOfTrialsError:
            pass
        return None

    def _cure(self, depth: int, seen: set[tuple[Setting, ...]]) -> list[Setting] | None:
        """A cure in at most `depth` more changes, from the settings as they stand."""
        settings, apart = self._network.settings, self._apart()
        if not apart:
            return list(settings)
        if len(apart) > depth:
            return None
        links = apart[0]
        if depth == 1:
            every = self._culprits()
            links = [link for link in links if all(link in each for each in every)]
        for link in links:
            for move in self._moves.ranked(link, self._ledger):
                state = (*settings[:link], move, *settings[link + 1 :])
                if state in seen:
                    continue
                seen.add(state)
                if (trials := self._trials - 1) < 0:
                    raise _OutOfTrialsError
                self._trials = trials
                with self._ledger.trying(link, move):
                    if plan := self._cure(depth - 1, seen):
                        return plan
        return None
