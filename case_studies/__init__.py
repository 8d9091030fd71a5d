"""The papers' problems, solved exactly. Run one as ``python -m case_studies.NAME``."""
