"""The settings. A variable wins over `settings.toml`, and that over the desk."""

from viewer.settings.declarations import DECLARED as DECLARED
from viewer.settings.declarations import PREFIX, Network, Settings
from viewer.settings.networks import bare_network_addresses as bare_network_addresses
from viewer.settings.networks import lets_the_internet_in as lets_the_internet_in
from viewer.settings.reading import default_home, read_settings
from viewer.settings.reading import one_address_warning as one_address_warning
from viewer.settings.reading import parse_setting as parse_setting
from viewer.settings.values import parse_address as parse_address
from viewer.settings.values import parse_email as parse_email
from viewer.settings.values import typed_path as typed_path

__all__ = ["PREFIX", "Network", "Settings", "default_home", "read_settings"]
