from tests.backend.commands.conftest import no_waiting_for_a_worker  # noqa: F401
