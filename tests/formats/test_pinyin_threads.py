import subprocess
import sys

# In a new interpreter, where pypinyin has not been imported. The keyboard's first keys come while it is being read.
FIRST_KEYS = """
import sys, time
from concurrent.futures import ThreadPoolExecutor
from viewer.formats import pinyin

with ThreadPoolExecutor(8) as pool:
    named = pool.submit(pinyin.readings, "永州")
    while "pypinyin" not in sys.modules:
        time.sleep(0.001)
    read = [pool.submit(pinyin._dictionary) for _ in range(7)]
    assert named.result() == [["yong", "zhou"]]
    assert all(each.result() is read[0].result() for each in read)
"""


def test_requests_that_come_together_read_the_dictionary_once():
    done = subprocess.run([sys.executable, "-X", "utf8", "-"], input=FIRST_KEYS.encode(), capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
