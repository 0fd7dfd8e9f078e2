import json
import tomllib
from pathlib import Path

import pytest
from jsonschema import Draft7Validator

from nlshear.io.catalogue import example_files
from nlshear.io.json_schema import member_schema
from nlshear.studies.validate.specimens import PUBLISHED

STORED = Path(__file__).parents[2] / "docs" / "member.schema.json"


@pytest.fixture(scope="module")
def validator():
    Draft7Validator.check_schema(schema := member_schema())
    return Draft7Validator(schema)


def read(path):
    return tomllib.loads(path.read_text(encoding="utf-8"))


def test_every_packaged_member_fits_the_schema(validator):
    for path in (*example_files().values(), *PUBLISHED.rglob("*.toml")):
        assert [error.message for error in validator.iter_errors(read(path))] == [], path


@pytest.mark.parametrize(
    ("example", "table", "key", "value"),
    [
        ("s1m", "concrete", "fcc", 30),
        ("corbel", "corbel", "width", True),
        ("s1m", None, "units", 3),
    ],
)
def test_a_slip_does_not_fit(validator, example, table, key, value):
    document = read(example_files()[example])
    (document[table] if table else document)[key] = value
    assert not validator.is_valid(document)


def keys_of(text):
    """Each table's keys and what they mean. pydantic's versions word the rest differently."""
    return {
        name: {key: field.get("description") for key, field in table["properties"].items()}
        for name, table in json.loads(text)["definitions"].items()
    }


def test_the_manual_publishes_what_the_command_prints(cli):
    renew = "Renew it with: nlshear schema > docs/member.schema.json"
    assert keys_of(cli("schema").stdout) == keys_of(STORED.read_text()), renew
