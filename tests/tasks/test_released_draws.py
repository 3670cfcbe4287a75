"""Old signatures and seeds give the cases that version 0.1.0 gave, whose digests are beside this file."""

import hashlib
import json
from pathlib import Path

import pytest

from exactdd.tasks import contract_of
from exactdd.tasks.drawing import seeded_case

RECORDS = list(map(json.loads, Path(__file__).with_name("released-draws.jsonl").read_text().splitlines()))


@pytest.mark.parametrize("record", RECORDS, ids=lambda record: record["parameters"])
def test_a_signature_draws_what_it_drew(record):
    contract = contract_of(eval(f"lambda {record['parameters']}: 0"), **record["keywords"])
    drawn = [
        seeded_case(seed, family, number, contract)
        for family in contract.families()
        for seed, number in ((0, 0), (7, 3))
    ]
    assert hashlib.sha256(repr(drawn).encode()).hexdigest()[:16] == record["digest"]
