import argparse
from functools import partial

from case_studies.heuristics.study import FORMATS, VOYAGES, draw, run
from case_studies.running import main

parser = argparse.ArgumentParser(add_help=False)
parser.add_argument("--evaluations", type=int)
own, others = parser.parse_known_args()
sized = partial(run, evaluations=own.evaluations)
raise SystemExit(main("heuristics", VOYAGES, sized, draw, FORMATS, others))
