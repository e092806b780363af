from pyscf import gto, lib, scf
from timing import timed

lib.num_threads(1)


def run(nuclei: list[dict], electrons: int, basis: str) -> list[float]:
    """The milliseconds that PySCF's restricted Hartree-Fock takes in a tabulated basis set, and its total energy."""
    atoms = [(nucleus["charge"], nucleus["position"]) for nucleus in nuclei]
    charge = sum(nucleus["charge"] for nucleus in nuclei) - electrons
    molecule = gto.M(atom=atoms, unit="bohr", charge=charge, basis=basis, verbose=0)
    milliseconds, energy = timed(scf.RHF(molecule).kernel)
    return [milliseconds, float(energy)]
