import pytest

from unitplan.flows.runtime.guard import allowed

ORIGINS = ["http://127.0.0.1:4200", "http://localhost:4200", "https://plans.example"]


@pytest.mark.parametrize(
    ("host", "more", "answer"),
    [
        pytest.param("127.0.0.1:4200", {}, True, id="a program"),
        pytest.param("127.0.0.1:4200", {"origin": "http://localhost:4200"}, True, id="the UI by its other name"),
        pytest.param("localhost:8080", {"origin": "http://localhost:8080"}, True, id="a tunnel"),
        pytest.param("plans.example", {"origin": "https://plans.example"}, True, id="an origin that the user named"),
        pytest.param("127.0.0.1:4200", {"sec-fetch-dest": "document"}, True, id="a link"),
        pytest.param("127.0.0.1:4200", {"origin": "https://other.example"}, False, id="another site"),
        pytest.param("127.0.0.1:4200", {"origin": "http://127.0.0.1:8888"}, False, id="another port"),
        pytest.param("127.0.0.1:4200", {"origin": "null"}, False, id="a file or a sandbox"),
        pytest.param("other.example:4200", {"origin": "http://other.example:4200"}, False, id="a name pointed here"),
        pytest.param("other.example:4200", {}, False, id="a read under such a name"),
        pytest.param("127.0.0.1:4200", {"sec-fetch-dest": "iframe"}, False, id="a frame"),
        pytest.param("[", {}, False, id="no host at all"),
    ],
)
def test_only_programs_and_the_server_s_own_pages_are_answered(host, more, answer):
    assert allowed({"host": host} | more, ORIGINS) is answer
