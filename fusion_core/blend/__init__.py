from fusion_core.em import fit_em


def fit_blends(problems, labels, design):
    return [fit_em(p, l, design, p.options) for p, l in zip(problems, labels)]
