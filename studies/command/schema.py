"""`revet schema`."""

import argparse
import json

from studies.schema.export import study_schema


def main(options: argparse.Namespace) -> None:
    """Print the study file's JSON Schema."""
    print(json.dumps(study_schema(), indent=1))
