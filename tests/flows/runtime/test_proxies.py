import os
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from unittest.mock import patch
from urllib.request import proxy_bypass

import httpx
import pytest

from unitplan.flows.runtime.proxies import settle_proxies
from unitplan.tasks.common.errors import InputError


@pytest.fixture(autouse=True)
def environment():
    with patch.dict(os.environ, {k: v for k, v in os.environ.items() if not k.lower().endswith("_proxy")}, clear=True):
        yield


@pytest.fixture
def proxy():
    """A port of our own that refuses every connection."""
    with socket.socket() as holder:
        holder.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{holder.getsockname()[1]}"


@pytest.fixture(scope="module")
def port():
    class Answer(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response_only(204)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Answer) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server.server_port
        server.shutdown()


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost"])
@pytest.mark.parametrize(
    "variables",
    [
        "ALL_PROXY=socks5://{}",
        "all_proxy=socks5h://{} NO_PROXY=.corp.example",
        "ALL_PROXY=socks://{} all_proxy=socks4://{}",
        "HTTP_PROXY={} https_proxy=http://{}",
        "http_proxy=http://{} no_proxy=[::1],[::1]:4200,fe80::/10,10.0.0.0/8,<local>,*.corp.example,wiki:http",
        "http_proxy=http://{} NO_PROXY=a.example,*",
        "no_proxy=localhost,[::1]",
    ],
)
def test_a_server_on_this_machine_is_reached_directly(variables, host, proxy, port):
    os.environ.update(pair.split("=") for pair in variables.replace("{}", proxy).split())
    settle_proxies(url := f"http://{host}:{port}/api")
    assert httpx.get(url).status_code == 204
    assert proxy_bypass(f"{host}:{port}")  # what the events' WebSocket asks


def test_other_traffic_keeps_its_proxy_and_its_exceptions(proxy):
    os.environ.update(ALL_PROXY=f"socks5://{proxy}", NO_PROXY=".corp.example, [fd00::1]")
    settle_proxies(None)
    assert os.environ["ALL_PROXY"] == f"socks5://{proxy}"
    assert os.environ["no_proxy"] == os.environ["NO_PROXY"] == ".corp.example,fd00::1,127.0.0.1,localhost,::1"


def test_a_proxy_that_cannot_be_used_is_not_bypassed_for_a_server_elsewhere(proxy):
    os.environ["ALL_PROXY"] = f"socks4://me:secret@{proxy}"
    with pytest.raises(InputError, match="ALL_PROXY is not") as refusal:
        settle_proxies("https://prefect.example/api")  # nothing is sent
    assert "secret" not in str(refusal.value)
