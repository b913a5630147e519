package improve

import (
	"context"
	"fmt"

	"github.com/kervan-vrp/kervan/internal/engine/mip"
	"github.com/kervan-vrp/kervan/internal/engine/search"
	"github.com/kervan-vrp/kervan/internal/stages/stage"
	"github.com/kervan-vrp/kervan/internal/stages/wire"
	pb "github.com/kervan-vrp/kervan/proto"
)

// RunAnneal searches a piece over a part of the cooling schedule.
func RunAnneal(ctx context.Context, j stage.Input, m *pb.Anneal) (stage.Answer, error) {
	from, to := m.GetFrom(), m.GetTo()
	if inOrder := 0 <= from && from <= to && to <= 1; !inOrder {
		return stage.Answer{}, fmt.Errorf("a cooling cannot run from %v to %v", from, to)
	}
	params := search.Params{
		Seed: j.Seed, Budget: j.Budget, From: from, To: to, Pool: int(m.GetPool()), FewerRoutes: m.GetFewerRoutes(), Crossing: m.GetCrossing(),
	}
	if isShare := 0 <= params.Crossing && params.Crossing <= 1; !isShare {
		return stage.Answer{}, fmt.Errorf("crossing cannot take %v of the budget", params.Crossing)
	}
	for i, donor := range m.GetDonors() {
		routes, err := wire.DecodeRoutes(j.Instance, donor)
		if err != nil {
			return stage.Answer{}, fmt.Errorf("reading donor %d: %w", i, err)
		}
		params.Donors = append(params.Donors, routes)
	}
	found := search.Improve(ctx, j.Instance, j.Start, params)
	return stage.Answer{Best: found.Best, Current: found.Current, Pool: found.Pool}, nil
}

// RunRecombine picks the cheapest solution from a pool of routes.
func RunRecombine(ctx context.Context, j stage.Input, m *pb.Recombine) (stage.Answer, error) {
	pool, err := wire.DecodeRoutes(j.Instance, m.GetPool())
	if err != nil {
		return stage.Answer{}, fmt.Errorf("reading its pool: %w", err)
	}
	best, ranked, err := mip.Recombine(ctx, j.Instance, pool, j.Start, j.Budget)
	return stage.Answer{Best: best, Pool: ranked[:min(len(ranked), keptRoutes)]}, err
}
