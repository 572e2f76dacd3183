import ipaddress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from viewer.settings import bare_network_addresses, lets_the_internet_in
from viewer.settings.networks import parse_networks


@pytest.mark.parametrize(
    ("text", "networks"),
    [
        ("192.168.1.*", "192.168.1.0/24"),
        ("１９２。１６８。１。＊", "192.168.1.0/24"),
        ("10.*.*.*，172.16.x.x", "10.0.0.0/8 172.16.0.0/16"),
        ("192.168.1.7/255.255.255.0", "192.168.1.0/24"),
        ("192.168.1.0 255.255.254.0\n10.0.0.1", "192.168.0.0/23 10.0.0.1/32"),
        ("192.168.1.8 - 192.168.1.16", "192.168.1.8/29 192.168.1.16/32"),
        ("192.168.1.8～15、fd00::/8", "192.168.1.8/29 fd00::/8"),
        ("192.168.1.0至192.168.1.255", "192.168.1.0/24"),
    ],
)
def test_networks_as_people_write_them(text, networks):
    assert " ".join(map(str, parse_networks(text))) == networks


@pytest.mark.parametrize(
    "text", ["*", "192.*.1.*", "1.2.3.*.*", "1.2.3.9-1", "1.2.3.4-::1", "1.2.3.0/255.0.255.0", "馆内"]
)
def test_what_is_no_network_is_refused(text):
    with pytest.raises(ValueError):
        parse_networks(text)


@given(st.integers(0, 2**32 - 1), st.integers(0, 2**32 - 1))
def test_a_range_holds_exactly_its_addresses(one, other):
    first, last = map(ipaddress.IPv4Address, sorted([one, other]))
    networks = parse_networks(f"{first}-{last}")
    assert (networks[0][0], networks[-1][-1]) == (first, last)
    assert sum(network.num_addresses for network in networks) == int(last) - int(first) + 1


@given(st.text("0123456789.*/-: x\n", max_size=30))
def test_any_text_is_networks_or_a_value_error(text):
    try:
        assert all(network.num_addresses for network in parse_networks(text))
    except ValueError as error:
        assert str(error)


def test_likely_mistakes_are_known():
    assert bare_network_addresses("192.168.1.0, 10.0.0.0/8, 10.1.0.0 255.255.0.0, 10.0.0.10") == ["192.168.1.0"]
    wide = ["0.0.0.0/0", "::/0", "192.*", "1.0.0.0-255.255.255.255"]
    assert all(lets_the_internet_in(parse_networks(text)) for text in wide)
    assert not lets_the_internet_in(parse_networks("10.*, 172.16.0.0/12, 202.112.*"))
