"""What must hold of a report that a release stored."""


def assert_verifies_whole(cli, monkeypatch, report):
    """With the plain checker, and alike with the compiled one."""
    plain = cli("verify", report, "--plain")
    assert plain.code == 0
    assert "Not checked" not in plain.out
    monkeypatch.setattr("fdhcg.commands.verify.checking._TO_LOAD", -1)
    assert cli("verify", report) == plain
