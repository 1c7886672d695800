import subprocess
import sys
from datetime import datetime

import pytest

from swarm3d import InputError
from swarm3d.ui._edit._draft import ChangedOnDisk, Draft
from swarm3d.ui._edit._recovery import Recovery, lost_work
from swarm3d.ui._home import home

TEXT = '# Höhe\r\nseed = 1\r\nworld = { builtin = "open" }\r\n'
EDITOR = """
import sys
from pathlib import Path
from swarm3d.ui._edit._draft import Draft
from swarm3d.ui._edit._recovery import Recovery

draft, recovery = Draft.open(Path(sys.argv[1])), Recovery()
draft.set(("seed",), 7)
recovery.keep(draft)
print("kept", flush=True)
sys.stdin.read()
"""


def test_a_killed_editor_s_work_comes_back_but_a_living_one_s_is_left_alone(tmp_path):
    (path := tmp_path / "hall.toml").write_bytes(TEXT.encode())
    command = [sys.executable, "-c", EDITOR, str(path)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as editor:
        assert editor.stdout.readline().strip() == b"kept"
        assert lost_work() == []
        editor.kill()
    (home() / "unsaved" / "damaged.json").write_text('{"text": ')
    [lost] = lost_work()
    assert lost.name == "hall.toml" and abs((datetime.now() - lost.when).total_seconds()) < 600

    draft = lost.restore()
    assert (draft.dirty, draft.path) == (True, path)
    draft.save()
    assert path.read_bytes() == TEXT.replace("= 1", "= 7").encode()
    with pytest.raises(ChangedOnDisk):  # the copy is older than the file now
        lost.restore().save()
    lost.discard()
    assert lost_work() == []


def test_nothing_is_left_once_the_work_is_undone():
    draft, recovery = Draft.new({"seed": 1}), Recovery()
    draft.set(("seed",), 2)
    recovery.keep(draft)
    assert list(home().rglob("*.json")) and lost_work() == []
    draft.undo()
    recovery.keep(draft)
    assert list((home() / "unsaved").iterdir()) == []


def test_a_home_that_cannot_be_written_is_named():
    (home() / "unsaved").write_text("in the way")
    draft = Draft.new({})
    draft.set(("seed",), 2)
    with pytest.raises(InputError, match="unsaved: cannot be written"):
        Recovery().keep(draft)
    assert lost_work() == []
