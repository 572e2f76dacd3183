"""A stand-in for the union catalogue on loopback, written from its interface document."""

import contextlib
import datetime
import hashlib
import http.server
import threading
from urllib.parse import parse_qsl

from tests.exchange.common import tree_of

USER, PASSWORD, KEY, MEMBER = "HBT12001", "pass&word", "k" * 21, "A420000HBT"
FIRST = "UCS01000000001"


class Centre(http.server.HTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.records, self.holdings, self.requests = {}, {}, []
        # What goes wrong with the coming requests: an error's text, a whole reply, or "lose" to act and hang up.
        self.faults, self.formats = [], []

    def answer(self, form):
        today = datetime.datetime.now(datetime.UTC) + datetime.timedelta(hours=8)
        if (form["USER_NAME"], form["USER_PASSWORD"], form["LIBRARY"], form["CON_LNG"]) != (
            USER,
            PASSWORD,
            "UCS01",
            "chi",
        ):
            return f"<login><error>01:用户名 {form['USER_NAME']} 不存在。</error></login>"
        if form["SN"] != hashlib.md5(f"{USER}{KEY}{today:%Y%m%d}".encode()).hexdigest().upper():
            return "<error>15:验证码参数错误</error>"
        fields = _fields(form)
        if len(fields.get("049", [])) != 1 or len(fields.get("910", [])) > 1:
            return "<error>24:上传记录数据含有多个 049 字段</error>"
        number, holding = fields["049"][0], fields.get("910", [None])[0]
        if holding is not None and not {"a", "n"} <= holding.keys():
            return "<error>28:910 字段$$a 为必备子字段</error>"
        work = self.update_holding if form["op"] == "update-hol-ucs" else self.update_record
        return work(form["ACTION"], fields, number, holding)

    def update_record(self, action, fields, number, holding):
        if "c" not in number:
            return "<error>23:更新记录数据没有 049 字段的$c 字段</error>"
        if action == "N" and number.keys() & {"a", "b"}:
            return "<error>22:新增上传记录数据含有 049 字段的$a 或$b 字段</error>"
        if action == "U" and ("a" not in number or number.get("b") not in self.records):
            return "<error>26:上传记录数据 049 字段对应的记录不存在</error>"
        if "b" not in fields["200"][0]:
            return "<error>30:机构权限核查未通过或缺少 200b 字段</error>"
        control = number.get("b") or f"UCS01{len(self.records) + 1:09}"
        self.records[control] = fields
        if holding:
            self.holdings[control] = holding
        return f"<olcc>$$a{MEMBER}$$b{control}$$c{number['c']}</olcc>"

    def update_holding(self, action, fields, number, holding):
        if not holding or not {"a", "b"} <= number.keys():
            return "<Error>27:上传记录 049$$b 为必备子字段</Error>"
        if action == "D":
            self.holdings.pop(number["b"], None)
        else:
            self.holdings[number["b"]] = holding
        return "<olcc>ok</olcc>"


def _fields(form):
    assert len(form["XML_FULL_REQ"].encode()) <= 45_000
    root, fields = tree_of(form["XML_FULL_REQ"]), {}
    path, tag, code, leader = {
        "MARCXML": ("datafield", "tag", "code", "leader"),
        "OAIXML": ("metadata/oai_marc/varfield", "id", "label", "metadata/oai_marc/fixfield[@id='LDR']"),
    }[form["XML_SCHEMA"]]
    for found in root.findall(path):
        fields.setdefault(found.get(tag), []).append({part.get(code): part.text for part in found})
        assert found.get(tag)[0] not in "14" or " " not in "".join(found.itertext())
    assert form["op"] == "update-hol-ucs" or (len(root.findtext(leader)), " " in root.findtext(leader)) == (24, False)
    return fields


class _Handler(http.server.BaseHTTPRequestHandler):
    def do_POST(self):
        assert self.path == "/X"
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        self.server.requests.append(f"{form['op'][7:10]} {form['ACTION']}")
        self.server.formats.append(form.get("DOC_FORMAT"))
        fault = self.server.faults.pop(0) if self.server.faults else None
        body = self.server.answer(form) if fault in (None, "lose") else f"<error>{fault}</error>"
        if fault != "lose":
            self.send_response(200)
            self.end_headers()
            root = f"<{form['op']}>{body}<session-id>S</session-id></{form['op']}>"
            root = fault if fault and fault.startswith("<") else root
            self.wfile.write(f'<?xml version = "1.0" encoding = "UTF-8"?>\n{root}'.encode())

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def running_centre():
    with Centre() as centre:
        threading.Thread(target=centre.serve_forever, args=(0.02,), daemon=True).start()
        centre.settings = {
            "union_url": f"http://127.0.0.1:{centre.server_port}",
            "union_user": USER,
            "union_password": PASSWORD,
            "union_key": KEY,
            "union_member": MEMBER,
        }
        yield centre
        centre.shutdown()
