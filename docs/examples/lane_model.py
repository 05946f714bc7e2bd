"""A formulation that costs transfer by a binary for each lane and pair of doors, in place of f."""

from pyscipopt import quicksum

import colgen
import formulations


def by_lane(model: formulations.CompactModel) -> None:
    model.choose_crews()
    for side in model.sides:
        x, p, b, s, K = side.x, side.p, side.b, side.s, side.K
        for i in side.doors:
            trucks, crews = side.trucks, side.crews[i]
            model.require(x[m, i] == quicksum(b[h, m, i] for h in crews) for m in trucks)
            model.require(b[h, m, i] <= p[h, i] for h in crews for m in trucks)
            loads = {h: quicksum(s[m] * b[h, m, i] for m in trucks) for h in crews}
            model.require(loads[h] <= K[i][h] * p[h, i] for h in crews)

    inbound, outbound = model.sides
    lanes = [(m, n) for m in inbound.trucks for n in outbound.trucks if model.w[m][n]]
    for m, n in lanes:
        z = {
            (i, j): model.binary("z", m, n, i, j, cost=model.w[m][n] * model.t[i][j])
            for i in inbound.doors
            for j in outbound.doors
        }
        x, y, ins, outs = inbound.x, outbound.x, inbound.doors, outbound.doors
        model.require(quicksum(z[i, j] for j in outs) == x[m, i] for i in ins)
        model.require(quicksum(z[i, j] for i in ins) == y[n, j] for j in outs)


if __name__ == "__main__":
    instance = colgen.read("instances/example.json")
    print(formulations.lp_bound(instance, "tight"), formulations.lp_bound(instance, by_lane))
