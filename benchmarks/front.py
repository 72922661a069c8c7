"""The hypervolume of the front at equal CPU time, for seeds 1 to 3. Each run takes its islands in turn on one core.

python benchmarks/front.py INSTANCE RULES CPU_SECONDS
"""

import statistics
import sys
from collections import deque
from concurrent.futures import ProcessPoolExecutor
from copy import deepcopy
from dataclasses import replace
from itertools import count, product

import moocore
import numpy as np

from crewsched import load
from crewsched.checker.objectives.declarations import is_paid
from crewsched.config.reading import read_config
from crewsched.islands.driver import CONSTRUCTION_SHARE, polishing_seconds
from crewsched.islands.hand_out import HandOut
from crewsched.islands.topology import island_specs, senders
from crewsched.kernel.packing.packed import Packed
from crewsched.model.timer import Timer
from crewsched.results.front import Wishes, front
from crewsched.results.observer import Observer
from crewsched.search.algorithms import compile_once
from crewsched.search.home_lines.finder import home_lines
from crewsched.search.hybrid.search import HybridSearch, prepare
from crewsched.search.interface import Epoch, completed, usual_epoch_seconds

SEEDS = (1, 2, 3)
ISLANDS = 2
REFERENCE = 1.1  # with each objective scaled to its range over all the fronts
DESIGNS = ("islands", "without migration", "one search for each weight")


def kept(candidates):
    """Without worths, so that rosters which no sensible worths would choose count too."""
    return front(candidates, lambda each: each.objectives, Wishes())


def evolve_together(searches, topology, settings, seconds):
    """As the driver does. `seconds` is for each search."""
    timer = Timer(seconds * len(searches))
    polishing = polishing_seconds(seconds, len(searches[0].problem.members))
    states = [None] * len(searches)
    hand_out = HandOut(states)
    while not all(search.is_built for search in searches):
        for number, search in enumerate(searches):
            left = max(1, CONSTRUCTION_SHARE * seconds - timer.elapsed / len(searches))
            if work := hand_out.next_for(number):
                deque(search.start(left, *work))
                states[number] = search.state()
                hand_out.announce(search.ready_parts)
    reports = [search.report() for search in searches]
    archive = []
    for number in count(1):
        archive = kept([*archive, *(each for report in reports for each in report.candidates)])
        routes = senders(topology, len(searches), settings.seed, number)
        inboxes = [[flat for sender in route for flat in reports[sender].emigrants] for route in routes]
        left = timer.left / len(searches) - polishing
        if left <= 0:
            break
        epoch = Epoch(number, None, min(usual_epoch_seconds(searches[0].problem), left))
        reports = [completed(search, search.evolve(epoch, inbox)) for search, inbox in zip(searches, inboxes)]
    for search, inbox in zip(searches, inboxes):
        own = [each.legs for each in archive if each.island == search.spec.number]
        archive += completed(search, search.finish(polishing, inbox, own)).candidates
    return archive


def run(path, rules, seconds, design, seed):
    instance = load(path)
    config = read_config([f"rules={rules}", f"seed={seed}"])
    settings = config.settings()
    packed = Packed(instance, config.rules(instance), config.costs(instance), next_month=settings.next_month)
    setup = replace(prepare(packed, home_lines(packed), settings.algorithm), relaxation=None)

    def search_for(spec):
        return HybridSearch(deepcopy(setup), settings.algorithm, spec, settings.migration.size)

    specs = island_specs(settings.islands, ISLANDS, seed)
    searches = [search_for(replace(spec, shares_work=design == "islands")) for spec in specs]
    if design == "islands":
        return kept(evolve_together(searches, "ring", settings, seconds / ISLANDS))
    if design == "without migration":
        return kept(evolve_together(searches, "none", settings, seconds / ISLANDS))
    aims = [None, *dict.fromkeys(elite.aim for search in searches for elite in search.elites.aimed)]
    found = []
    for aim, spec in zip(aims, island_specs(settings.islands, len(aims), seed)):
        search = search_for(replace(spec, seeks_alternatives=aim is not None, shares_work=False))
        for elite in search.elites.aimed:
            elite.aim = aim
            search.elites.aims_share = 1.01
        found += evolve_together([search], "none", settings, seconds / len(aims))
    return kept(found)


def points_of(candidates):
    figures = [each.objectives for each in candidates]
    return np.array([(f.score, f.inequity if is_paid(f) else f.balance, f.requests_denied) for f in figures])


def hypervolumes(fronts):
    together = np.concatenate(list(fronts.values()))
    low, width = together.min(axis=0), np.maximum(np.ptp(together, axis=0), 1e-9)
    return {
        job: moocore.hypervolume((each - low) / width, ref=REFERENCE) / REFERENCE**3 for job, each in fronts.items()
    }


def main(path, rules, seconds):
    compile_once("hybrid", Observer())
    with ProcessPoolExecutor(2) as pool:
        jobs = {job: pool.submit(run, path, rules, seconds, *job) for job in product(DESIGNS, SEEDS)}
        fronts = {job: points_of(future.result()) for job, future in jobs.items()}
    by_job = hypervolumes(fronts)
    for design in DESIGNS:
        own = [fronts[design, seed] for seed in SEEDS]
        volumes = [by_job[design, seed] for seed in SEEDS]
        best = np.median([each.min(axis=0) for each in own], axis=0)
        print(
            f"| {design} | {statistics.median(volumes):.3f} | {', '.join(f'{each:.3f}' for each in volumes)} "
            f"| {statistics.median(map(len, own))} | {best[0]:,.0f} | {best[1]:.2f} | {best[2]:.0f} |"
        )


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], float(sys.argv[3]))
