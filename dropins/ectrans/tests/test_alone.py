"""What the real library is no judge of: closed forms, plan files and errors."""

import pytest
from installations import FROM_WHEEL, SYSTEM


@pytest.mark.parametrize(
    ("installation", "precision", "ranks", "order_sets"),
    [(FROM_WHEEL, "dp", 1, 1), (SYSTEM, "sp", 1, 1), (SYSTEM, "dp", 2, 2), (SYSTEM, "dp", 4, 2)],
    ids=str,
)
def test_latitude_longitude_grids(installation, precision, ranks, order_sets, tmp_path):
    command = [installation.program(f"{precision}/latlon"), ranks, order_sets]
    installation.run(command, tmp_path, dropin=True, ranks=ranks)


@pytest.mark.parametrize("installation", [FROM_WHEEL, SYSTEM], ids=str)
def test_transi_without_mpi(installation, tmp_path):
    done = installation.run([installation.program("transi_alone")], tmp_path, dropin=True, ranks=0)
    for cause in [
        "the cache is for the truncation 12, not 13",
        "the cache is for another grid",
        "the cache is no plan",
        "the cache holds ecTrans's own polynomials",
        "cannot hold 288 points",
        "rgp is null",
        "does not have the table of Legendre polynomials",
        "no member 'colour'",
    ]:
        assert cause in done.stderr


def test_transi_with_mpi(tmp_path):
    SYSTEM.run([SYSTEM.program("transi_alone"), "mpi"], tmp_path, dropin=True, ranks=4)


@pytest.mark.parametrize(("installation", "precision"), [(FROM_WHEEL, "dp"), (SYSTEM, "sp")], ids=str)
def test_plan_files(installation, precision, tmp_path):
    installation.run([installation.program(f"{precision}/mistakes"), "none"], tmp_path, dropin=True, ranks=0)


@pytest.mark.parametrize("threads", [1, 3])
def test_the_threads_are_those_of_openmp(threads, tmp_path):
    command = [FROM_WHEEL.program("dp/mistakes"), "threads"]
    assert f"Threads:\t{threads}\n" in FROM_WHEEL.run(command, tmp_path, dropin=True, threads=threads).stdout


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        ("no start", "SETUP_TRANS: SETUP_TRANS0 must be called first"),
        ("ranks", "3 ranks and 2 sets of orders"),
        ("stretched", "does not have stretched grids"),
        ("second truncation", "KTMAX is not KSMAX"),
        ("odd rows", "15 latitudes; the number must be even"),
        ("empty row", "latitude 2 has 0 points"),
        ("short KLOEN", "KLOEN has 2 elements, and needs 4"),
        ("huge", "the truncation is 100000"),
        ("too many", "already 2 resolutions"),
        ("other truncation", "plan is for the truncation 10, not 11"),
        ("other grid", "plan is for another grid"),
        ("no file", "absent"),
        ("polynomials", "TRANS_PNM: this library does not have the table of Legendre polynomials"),
        ("table", "TRANS_INQ: this library does not have the table of Legendre polynomials"),
        ("short list", "KMYMS has 3 elements, and needs 11"),
        ("released", "resolution 1 is not set up"),
        ("grid only", "for its grid only"),
        ("few blocks", "dimension 3 of PGP has 32 elements, and needs 64"),
        ("few fields", "dimension 2 of PGP has 2 elements, and needs 6"),
        ("few coefficients", "PSPSCALAR has 100 elements, and needs 132"),
        ("no divergence", "PSPDIV is missing"),
        ("set", "KVSETSC(2) is 2; it must be from 1 to 1"),
        ("root", "KTO(1) is 2"),
        ("limited area", "ETRANS_RELEASE: this library does not have limited areas"),
    ],
)
def test_a_mistake_ends_the_program_with_its_cause(mistake, message, tmp_path):
    done = FROM_WHEEL.run([FROM_WHEEL.program("dp/mistakes"), mistake], tmp_path, dropin=True, check=False)
    assert done.returncode == 1
    assert message in done.stderr
