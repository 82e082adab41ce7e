import os
import signal

from support import descendants, have_ended, posix_only, results, start


@posix_only
def test_each_save_rebuilds_on_one_kernel_and_a_fault_costs_one_build(tmp_path):
    log, project = tmp_path / "log.csv", tmp_path / "report.yaml"
    log.write_text("Hours\n1\n2\n6\n")
    project.write_text("data: log.csv\nformat: xlsx\n")
    process = start("build", project, "--watch")

    def next_build():
        return "".join(iter(lambda: (line := process.stderr.readline()) and line * ("Watching" not in line), ""))

    try:
        next_build()
        kernels = descendants(process, "launcher")
        assert results(tmp_path / "report")["observed"]["mean"] == 3
        project.write_text("data: log.csv\nformat: xlsx\ntitel: A\n")
        assert "'title'?" in next_build()
        log.write_text("Hours\n1\n2\n6\n11\n")
        assert "'title'?" in next_build()
        project.write_text("data: log.csv\nformat: xlsx\n")
        next_build()
        assert results(tmp_path / "report")["observed"]["mean"] == 5 and descendants(process, "launcher") == kernels
    finally:
        os.killpg(process.pid, signal.SIGINT)
    assert process.wait(30) == 0 and have_ended(kernels)
