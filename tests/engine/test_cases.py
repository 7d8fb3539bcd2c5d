import json

import pytest

from tests.cases import CASES, assert_answer
from ubudget.engine import BudgetError, evaluate


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_case(case):
    try:
        body = evaluate(case["budget"]).as_dict()
    except BudgetError as error:
        body = {"errors": error.errors}
    assert_answer(case, json.loads(json.dumps(body, allow_nan=False)))
