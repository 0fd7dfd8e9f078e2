"""`nlshear schema`."""

import json


def schema() -> None:
    """Print the member file's JSON Schema, with which an editor completes its keys."""
    from nlshear.io.json_schema import member_schema

    print(json.dumps(member_schema(), indent=1))
