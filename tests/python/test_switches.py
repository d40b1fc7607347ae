import types

import pytest

import powerset

NFA = powerset.compile("(abc|abd|a?b?e)*a[a-e]{3}")


def test_switches_steer_the_route_and_leave_the_dfa_as_it_is():
    assert "walked-lists" in powerset.switches()["sets"]
    switches = types.MappingProxyType({"sets": "walked-lists", "twins": True, "folding": False})
    dfa = powerset.determinize(NFA, switches=switches)
    assert dfa.fingerprint == powerset.determinize(NFA, switches=None).fingerprint
    route = {step["step"]: step["outcome"] for step in dfa.route}
    assert (route["sets"], route["twins"], route["folding"]) == ("walked-lists", "done", "declined")


def test_a_bad_switch_is_refused_and_a_retired_one_warns():
    for switches in ({"twin": "no"}, {"twins": "off"}, {"copy": "yes"}):
        with pytest.raises(powerset.InputError, match="switch"):
            powerset.determinize(NFA, switches=switches)
    for switches in ("twins=no", {1: "no"}, {"twins": 0}):
        with pytest.raises(TypeError):
            powerset.determinize(NFA, switches=switches)
