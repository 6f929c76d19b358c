// A C++ program written for SHTns, without OpenMP. It analyses a complex field.
#include <shtns.h>

#include <cmath>
#include <vector>

int main() {
    if (shtns_use_threads(2) != 2) return 1;
    shtns_cfg shtns = shtns_init(sht_reg_fast, 7, 2, 1, 16, 6);
    std::vector<std::complex<double>> z(shtns->nspat), a(shtns->nlm_cplx);
    for (unsigned j = 0; j < shtns->nphi; j++)
        for (unsigned i = 0; i < shtns->nlat; i++)
            z[j * shtns->nlat + i] = std::polar(shtns->st[i], -PHI_RAD(shtns, j));
    spat_cplx_to_SH(shtns, z.data(), a.data());
    a[LM_cplx(shtns, 1, -1)] += 2 * sh11_st(shtns);
    for (cplx rest : a)
        if (!(std::abs(rest) < 1e-13)) return 1;
    shtns_destroy(shtns);
}
