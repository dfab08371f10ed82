"""Makes an office's proxy variables fit for Prefect's HTTP client, and keeps this machine's traffic off the proxy.

httpx reads every one of them whenever a client is made, whatever it will connect to, and raises at one it cannot use.
"""

import logging
import os
from contextlib import suppress
from ipaddress import ip_address
from urllib.parse import urlsplit
from urllib.request import getproxies

import httpx

from unitplan.tasks.common.errors import InputError

log = logging.getLogger(__name__)

LOOPBACK = ("127.0.0.1", "localhost", "::1")


def is_local(url: str) -> bool:
    """Whether the address is this machine's loopback."""
    with suppress(ValueError):
        host = urlsplit(url).hostname or ""
        return host == "localhost" or ip_address(host).is_loopback or ip_address(host).is_unspecified
    return False


def settle_proxies(api_url: str | None) -> None:
    """For this process and its children. Other traffic, such as the server's alerts, keeps to the proxy."""
    proxies = getproxies()
    if not proxies:
        return
    local = not api_url or is_local(api_url)
    hosts = [_readable(entry.strip()) for entry in proxies.get("no", "").split(",")]
    hosts += [*LOOPBACK, urlsplit(api_url).hostname if api_url and local else None]
    for scheme, url in proxies.items():
        if not _variables(scheme):  # the system's, on macOS or Windows, which Python ignores once no_proxy is set
            os.environ[f"{scheme}_proxy"] = url
    for name in {"no_proxy", *_variables("no")}:
        os.environ[name] = "*" if "*" in hosts else ",".join(dict.fromkeys(filter(None, hosts)))
    for scheme in ("http", "https", "all"):
        if "*" in hosts or scheme not in proxies or _usable(proxies[scheme]):
            continue
        names = _variables(scheme)
        fault = f"{names[0]} is not an http://, https:// or socks5:// address"  # its value may hold a password
        if not local:
            raise InputError(f"{fault}, so the Prefect server at {api_url} cannot be reached. Correct it or unset it.")
        log.warning("%s, and is not used. The Prefect server is on this machine, and needs no proxy.", fault)
        for name in names:
            del os.environ[name]


def _variables(scheme: str) -> list[str]:
    return [name for name in os.environ if name.lower() == f"{scheme}_proxy"]


def _readable(entry: str) -> str | None:
    """An entry of no_proxy as httpx can read it: an IPv6 address goes bare, and a range of them cannot be said."""
    with suppress(ValueError):
        return str(ip_address(entry[1:].partition("]")[0] if entry.startswith("[") else entry))
    with suppress(httpx.InvalidURL, ValueError):
        httpx.URL(entry if "://" in entry else f"all://*{entry}").host  # noqa: B018  (decoding it may raise)
        return entry
    return None


def _usable(url: str) -> bool:
    try:
        httpx.HTTPTransport(proxy=url if "://" in url else f"http://{url}").close()
    except (httpx.InvalidURL, ImportError, ValueError):
        return False
    return True
