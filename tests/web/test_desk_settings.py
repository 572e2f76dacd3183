import contextlib
import re
import subprocess
import sys

import pytest

from tests.desk import PASSWORD, Clerk, open_desk, work
from tests.support import INSIDE, RESTRICTED, open_library, shuying, wait_until
from tests.wording import message_codes, message_templates
from viewer.collection import machine
from viewer.collection.loading import load
from viewer.collection.staff.first_start import open_setup
from viewer.messages import Message
from viewer.sample import CDOI_PREFIX
from viewer.web import create_app
from viewer.web.desk_wording import for_the_desk, with_setting_labels

PREFIX = "108.ndlc.2.3501009031010001"


@pytest.fixture
def desk(tmp_path):
    with open_desk(tmp_path / "home") as opened:
        yield opened


def test_only_the_tokens_holder_makes_the_first_administrator_and_only_once(library):
    app = create_app(library.settings)
    with contextlib.closing(app.extensions["library"]):
        client, address = app.test_client(), f"/staff/setup?token={open_setup(library)}"
        assert [client.get(f"/staff/setup{query}").status_code for query in ("", "?token=", "?token=错")] == [302] * 3
        token = re.search(r'name="csrf_token" value="([^"]+)', client.get(address).text)[1]
        form = {"csrf_token": token, "name": "馆长", "password": PASSWORD, "again": PASSWORD, "library_name": "甲馆"}
        assert client.post("/staff/setup", data=form).location == "/staff/login"
        assert "不一致" in client.post(address, data=form | {"again": "other"}).text
        assert "192.168.1.*。" in client.post(address, data=form | {"library_networks": "192.168.1.0"}).text
        assert "待办事项" in client.post(address, data=form, follow_redirects=True).text
        assert "甲馆" in client.get("/").text
        assert (app.test_client().get(address).location, open_setup(library)) == ("/staff/login", None)


def test_a_change_reaches_other_processes_and_commands_and_is_logged(desk, clean_disk):
    load(desk.library, [clean_disk])
    other = create_app(desk.library.settings)
    with contextlib.closing(other.extensions["library"]):

        def opens():
            return other.test_client().get(f"/books/{RESTRICTED}/contents", environ_base=INSIDE).status_code == 200

        assert not opens()
        desk.admin.post("settings/inside", library_networks="10.1.2.*")
        wait_until(opens)
        desk.admin.post("settings/inside", library_networks="")
        wait_until(lambda: not opens())
    assert "10.1.2.*" in desk.admin.get("/staff/log").text
    desk.admin.post("settings/library", language="en")
    assert "files checked" in shuying(desk.library.home, "fixity").output


def test_a_variable_or_the_file_wins_and_the_desk_says_where(tmp_path):
    (tmp_path / "settings.toml").write_text("kiosk_screen_inches = 43\nlibrary_networks = '10.1.2.0'")
    (tmp_path / "settings.toml.txt").touch()
    with open_desk(tmp_path, kiosk_idle_seconds=99) as desk:
        page = desk.admin.get("/staff/settings").text
        assert ("环境变量" in page, f"由 {tmp_path / 'settings.toml'} 指定" in page) == (True, True)
        for name in ("kiosk_idle_seconds", "kiosk_screen_inches"):
            assert "已在服务器上固定" in desk.admin.post("settings/kiosk", **{name: "50"}).text
        assert 'data-idle="99"' in desk.site.get("/kiosk/").text
        for said in (desk.admin.get("/staff/").text, shuying(tmp_path, "fixity").stderr):
            assert ("settings.toml.txt 不会被读取" in said, "10.1.2.0 只表示这一个地址" in said) == (True, True)


def test_secrets_are_kept_and_never_shown_and_operators_stay_out(desk):
    desk.admin.post("settings/union", union_password="very-secret")
    refused = desk.admin.post(
        "settings/union", union_password="", union_user="much-too-long-a-name", union_key="other-secret"
    )
    pages = refused.text + "".join(desk.admin.get(f"/staff/{path}").text for path in ("settings", "log", ""))
    assert (refused.status_code, re.findall("-secret|much-too", pages)) == (400, [])
    desk.admin.post("settings/union", union_password="", union_base="A1")
    assert desk.app.extensions["library"].settings.union_password == "very-secret"
    desk.admin.post("settings/union", union_password="", clear_union_password="on")
    assert desk.app.extensions["library"].settings.union_password == ""
    desk.admin.post("accounts/add", name="operator", password=PASSWORD)
    assert Clerk(desk.app, "operator").post("settings/inside", library_networks="10.*").status_code == 403


@pytest.mark.parametrize(
    ("group", "name", "text"), [("inside", "library_networks", "0.0.0.0/0"), ("cdoi", "cdoi_prefix", PREFIX)]
)
def test_it_asks_before_letting_everybody_in_or_minting(desk, group, name, text):
    assert 'name="confirmed"' in desk.admin.post(f"settings/{group}", **{name: text}).text
    with open_library(desk.library.home) as library:
        assert not getattr(library.settings, name)
    desk.admin.post(f"settings/{group}", **{name: text}, confirmed="on")
    with open_library(desk.library.home) as library:
        assert getattr(library.settings, name)


def test_a_prefix_from_the_file_is_asked_about_until_it_has_been_used(tmp_path, root):
    with open_desk(tmp_path / "home", cdoi_prefix=CDOI_PREFIX, load_folders=root) as desk:
        desk.admin.post("deliveries/folder", path=str(root))
        work(desk.library)
        assert "我确认这是分配给本馆的前缀" in desk.admin.get("/staff/deliveries/1").text
        desk.admin.post("deliveries/1/load")
        work(desk.library)
        assert "我确认这是分配给本馆的前缀" not in desk.admin.get("/staff/deliveries/1").text


@pytest.mark.skipif(sys.platform != "linux", reason="reads Linux's list of mounts")
def test_a_plugged_in_disk_is_offered_once_that_is_allowed(desk, tmp_path, monkeypatch):
    (disk := tmp_path / "media" / "移动 硬盘").mkdir(parents=True)
    (tmp_path / "mounts").write_text(f"/dev/a / ext4 rw 0 0\n/dev/b {tmp_path}/media/移动\\040硬盘 vfat rw 0 0\n")
    monkeypatch.setattr(machine, "_MOUNTS", tmp_path / "mounts")
    monkeypatch.setattr(machine, "_MOUNTED_UNDER", [tmp_path / "media"])
    assert desk.admin.post("deliveries/folder", path=str(disk)).status_code == 403
    desk.admin.post("settings/loading", removable_disks=["off", "on"])
    assert str(disk) in desk.admin.get("/staff/deliveries").text
    assert [desk.admin.post("deliveries/folder", path=str(path)).status_code for path in (disk, disk / "..")] == [
        200,
        403,
    ]


def test_no_sentence_at_the_desk_names_a_variable_or_a_command(desk):
    # Only a terminal shows these.
    terminal = "SHUYING_HOME|`shuying|--port|--host|--into|--absent|--rights public|--no-worker|--accept-remarks"
    codes = message_codes()
    for template in message_templates():
        said = with_setting_labels(for_the_desk(Message.coded(codes.get(template), template)).template, "en")
        assert not re.search("SHUYING_|--[a-z]", said) or re.search(terminal, template), template
    pages = (
        "/ /staff/ /staff/login /staff/deliveries /staff/identifiers /staff/union /staff/safekeeping /staff/settings"
    )
    for path in pages.split():
        assert not re.search("SHUYING_|shuying [a-z]", desk.admin.get(path).text), path


def test_help_and_usage_errors_come_in_chinese_too(tmp_path):
    assert "只复制该文件夹里还没有的文件" in shuying(tmp_path, "backup", "--help").output
    assert "错误：缺少参数" in shuying(tmp_path, "load").output
    assert "Error: Missing argument" in shuying(tmp_path, "--lang=en", "load").output


def test_a_terminal_that_takes_no_output_holds_nobody_up():
    logs = (
        "import logging; from viewer.cli.terminal import BackgroundStreamHandler as Handler;"
        "logging.basicConfig(handlers=[Handler()]); [logging.error('x' * 500) for _ in range(5000)]; print('done')"
    )
    with subprocess.Popen([sys.executable, "-c", logs], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert (process.stdout.readline().strip(), process.stderr.readline()[:12]) == (b"done", b"ERROR:root:x")
        process.stderr.close()
