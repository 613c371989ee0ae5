"""`%load_ext fzs`, and the `%%fzs` cell."""

from __future__ import annotations

from typing import Any

from ._messages import Error
from ._session import Session


def load_ipython_extension(shell: Any) -> None:
    from IPython.core.error import UsageError
    from IPython.core.magic import no_var_expand

    session = Session()

    def cell(line: str, script: str) -> Any:
        """Runs a script. All such cells share one session, which is `fzs_session` to Python.

        `%%fzs a b` first gives the script Python's variables `a` and `b`. Afterwards, Python gets
        those of them that the script has made or changed.
        """
        names = line.replace(",", " ").split()
        for name in names:
            if name in shell.user_ns:
                session[name] = shell.user_ns[name]
        given = {name: session[name] for name in names if name in session}

        try:
            result = session.run(script, "cell")
        except Error as error:
            # The report points at the cause, and Python's frames would only hide it.
            error._render_traceback_ = str(error).splitlines  # type: ignore[attr-defined]
            raise

        for name in names:
            if name not in session:
                raise UsageError(f"neither Python nor the script has `{name}`")
            is_kept = name in given and (callable(given[name]) or given[name] == session[name])
            if name not in shell.user_ns or not is_kept:
                shell.user_ns[name] = session[name]
        return result

    shell.register_magic_function(no_var_expand(cell), "cell", "fzs")
    shell.user_ns["fzs_session"] = session
