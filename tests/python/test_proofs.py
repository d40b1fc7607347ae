import pickle
import sys

import powerset
import pytest
from conftest import CORPUS, ROOT, SAMPLES

sys.path.insert(0, str(ROOT / "bench/studies"))
from proofs import equal_factors, has_power  # noqa: E402


def test_results_and_pickles_keep_header_and_names():
    edges = [(0, (0, 0), 0), (0, (1, 2), 1)]
    nfa = powerset.Nfa.from_edges(edges, 0, 1, header="lsd_fib lsd_3").tracks("j, i")
    for result in (nfa, ~nfa, nfa & nfa, powerset.minimize(nfa), pickle.loads(pickle.dumps(nfa))):
        assert (result.header, result.track_names) == ("lsd_3 lsd_fib", ["i", "j"])
    assert [(2, 1)] in nfa and len(nfa.symbols) == 6
    assert powerset.project(nfa, "i", pad="none").header == "lsd_fib"
    assert not pickle.loads(pickle.dumps(nfa.forall("i", "j"))) and nfa.exists(1, 2)


def test_a_stored_pickle_keeps_its_tracks_and_outputs():
    less, rules = pickle.loads((SAMPLES / "pickles-3/tracks.pickle").read_bytes())
    assert less.track_names == ["i", "j"] and [(0, 1)] in less
    assert rules.which("ab") == [1, 2]


def test_an_edge_must_fit_the_header():
    with pytest.raises(powerset.InputError, match="does not fit the header msd_2"):
        powerset.Nfa.from_edges([(0, 2, 0)], 0, 0, header="msd_2")


@pytest.mark.parametrize("name, system", [("F", "fib"), ("TR", "trib")])
def test_the_word_has_cubes_and_no_fourth_powers(name, system):
    if not (CORPUS / "walnut").exists():
        pytest.skip("the corpus is absent")
    equal, add = equal_factors(CORPUS / "walnut", name, system)
    assert has_power(equal, add, 3) and not has_power(equal, add, 4)
    assert system != "trib" or powerset.minimize(equal).num_states == 26
