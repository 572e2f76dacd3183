"""People at a CDOI node: an applicant, and the administrator who decides."""

import html
import re

from sqlalchemy import func, select

from tests.desk import PASSWORD, Clerk
from viewer.collection.institutions import Institution

PROVINCE, FUZHOU, XIAMEN = (f"108.ndlc.2.{region}9031010001" for region in (350000, 350100, 350200))
APPLICATION = {"name": "福州市图书馆", "region": "350100", "industry": "903101", "contact": "数字资源部"}


class Registrant(Clerk):
    area = "registry"


def apply(node, **typed):
    """Gives the reply, with the `key` of the newest institution."""
    reply = Registrant(node.app, None).post("apply", **APPLICATION | {"email": "fz@example.org"} | typed)
    with node.library.reading() as session:
        reply.key = session.scalar(select(func.max(Institution.key)))
    return reply


def link_in(text):
    return re.search(r"/registry/(confirm\?token=[\w-]+)", text)[1]


def confirm(node, link, name, password=PASSWORD):
    person = Registrant(node.app, None)
    person.entry = person.post(link, name=name, password=password, again=password)
    return person


def join(node, account, **typed):
    """Applies, confirms by the link that the desk shows, and is approved as the desk proposes."""
    key = apply(node, email=f"{account}@example.org", **typed).key
    person = confirm(node, link_in(node.admin.get(f"/staff/institutions/{key}").text), account)
    form = node.admin.get(f"/staff/institutions/{key}").text
    proposed = {
        name: html.unescape(value)
        for name, value in re.findall(r'name="(prefix|node_url|region)" value="([^"]*)', form)
    }
    assert node.admin.post(f"institutions/{key}/approve", **proposed).status_code == 200
    person.key, person.prefix = key, proposed["prefix"]
    return person


def register(person, number, title="闽都记", path="register", **more):
    return person.post(path, type="1", format="23", system_number=number, title=title, **more)


def leads(client, cdoi):
    reply = client.get(f"/cdoi/{cdoi}")
    return reply.location or reply.status_code
