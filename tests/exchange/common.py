from xml.etree import ElementTree

SITE = "https://books.example.org"
OWN, DELIVERED = "108.ndlc.2.3501009031010001", "108.ndlc.2.4311009031019000"
# Text that must stay text.
AWKWARD = '=1+1 <b>&amp;"$a\x01𠮷</script>'


def tree_of(data):
    """Without namespaces, so that paths stay short."""
    root = ElementTree.fromstring(data)
    for found in root.iter():
        found.tag = found.tag.rpartition("}")[2]
    return root
