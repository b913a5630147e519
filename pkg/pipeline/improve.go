package pipeline

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/kervan-vrp/kervan/internal/cluster"
	"github.com/kervan-vrp/kervan/internal/instance"
	"github.com/kervan-vrp/kervan/internal/search"
	pb "github.com/kervan-vrp/kervan/proto"
)

// improve is the search stage. A large problem is cooled once, and cut anew each round.
// A small one is cooled many times, by every slot, and the routes found are recombined.
type improve struct {
	current instance.Solution
	// cooling counts the coolings that are done.
	cooling int
	pool    []instance.Route

	// The rest describes the round under way.
	stretched *instance.Stretched
	shares    []share
	closes    bool
}

// share is a group of the current routes, and the pieces that search it from different seeds.
type share struct {
	// parts is nil for the whole problem.
	parts  []instance.Part
	pieces []*piece
}

func newImprove(r *run) stage {
	return &improve{current: r.best, pool: slices.Clone(r.handover.routes[:min(len(r.handover.routes), sharedRoutes)])}
}

func (s *improve) next(_ context.Context, r *run) ([]task, error) {
	if r.budget.left() == 0 {
		return nil, nil
	}
	random, groups := r.random(), groupCount(len(r.in.Orders), len(s.current), r.slots)
	plan := planRound(r, groups, s.cooling)
	anneal := &pb.Anneal{From: plan.from, To: plan.to}
	s.stretched, s.shares, s.closes = r.in.Stretch(s.current, random.Float64()), nil, plan.closes
	if groups > 1 {
		return bundle(s.cut(groups, r.slots, anneal, random), r.slots, plan.slice), nil
	}
	whole := share{}
	for slot := range r.slots {
		whole.pieces = append(whole.pieces, annealPiece(r.in, s.startFor(r, slot, plan), anneal, random))
	}
	s.shares = []share{whole}
	tasks := bundle(whole.pieces, r.slots, plan.slice)
	if !r.skips("recombine") {
		anneal.Pool = uint32(max(sharedRoutes*2/max(2, r.slots), 50))
		s.addRecombination(r, &tasks[0])
	}
	return tasks, nil
}

// cut returns the pieces of a round on a large problem. Slots that are left over search the same groups.
func (s *improve) cut(groups, slots int, anneal *pb.Anneal, random *rand.Rand) (pieces []*piece) {
	in, current := s.stretched.Instance, s.stretched.Solution
	cutter := in.NewCutter(current)
	for _, group := range cluster.Regroup(in, current, cutter.Unserved(), groups, random) {
		sub, start, parts := cutter.Cut(group)
		if len(parts) == 0 {
			continue
		}
		sh := share{parts: parts}
		for range max(1, slots/groups) {
			sh.pieces = append(sh.pieces, annealPiece(sub, start, anneal, random))
		}
		s.shares, pieces = append(s.shares, sh), append(pieces, sh.pieces...)
	}
	return pieces
}

func annealPiece(in *instance.Instance, start instance.Solution, anneal *pb.Anneal, random *rand.Rand) *piece {
	engine := &pb.Engine{Kind: &pb.Engine_Anneal{Anneal: anneal}}
	return &piece{in: in, start: start, engine: engine, seed: random.Uint64(), weight: float64(len(in.Orders))}
}

// startFor returns the start of a slot's search of the whole problem. Each of IFGP's fleets begins one cooling.
func (s *improve) startFor(r *run, slot int, plan roundPlan) instance.Solution {
	turn := s.cooling*r.slots + slot - 1
	if !plan.opens || turn < 0 || turn >= len(r.handover.fleets) {
		return s.current
	}
	start := search.ConstructWith(r.in, r.handover.fleets[turn], r.options.Seed)
	if score, err := r.in.Evaluate(start); err != nil || servesLess(score, r.score) {
		return s.current
	}
	return start
}

// addRecombination puts the pool ahead of a task's search, which gets the time that it leaves.
func (s *improve) addRecombination(r *run, t *task) {
	if len(s.pool) > 0 {
		engine := &pb.Engine{Kind: &pb.Engine_Recombine{Recombine: &pb.Recombine{Pool: encodeRoutes(r.in, s.pool)}}}
		t.pieces = slices.Insert(t.pieces, 0, &piece{in: r.in, start: r.best, engine: engine, weight: recombineWeight * t.pieces[0].weight})
	}
}

func (s *improve) absorb(_ context.Context, r *run, tasks []task) error {
	var best, current instance.Solution
	for _, sh := range s.shares {
		cheapest := slices.MinFunc(sh.pieces, func(a, b *piece) int { return a.answer.bestScore.Compare(b.answer.bestScore) })
		leading := slices.MinFunc(sh.pieces, func(a, b *piece) int { return a.answer.currentScore.Compare(b.answer.currentScore) })
		best = append(best, sh.lift(cheapest.answer.best)...)
		current = append(current, sh.lift(leading.answer.current)...)
		for _, p := range sh.pieces {
			s.pool = append(s.pool, sh.lift(p.answer.pool)...)
		}
	}
	s.pool, s.current = s.pool[max(0, len(s.pool)-poolRoutes):], s.stretched.Join(current)
	if s.closes {
		s.cooling++
	}
	if first := tasks[0].pieces[0]; first.engine.GetRecombine() != nil {
		if _, err := r.offer(first.answer.best); err != nil {
			return err
		}
	}
	_, err := r.offer(s.stretched.Join(best))
	return err
}

func (sh share) lift(s instance.Solution) instance.Solution {
	if sh.parts == nil {
		return s
	}
	return instance.Lift(s, sh.parts)
}

func (s *improve) save(r *run) proto.Message {
	return &pb.SearchState{Current: encodeRoutes(r.in, s.current), Cooling: uint32(s.cooling), Pool: encodeRoutes(r.in, s.pool)}
}

func (s *improve) restore(r *run, saved []byte) error {
	var m pb.SearchState
	if err := proto.Unmarshal(saved, &m); err != nil {
		return err
	}
	current, _, currentErr := decodeSolution(r.in, m.GetCurrent())
	pool, poolErr := decodePool(r.in, m.GetPool())
	s.current, s.pool, s.cooling = current, pool, int(m.GetCooling())
	return cmp.Or(currentErr, poolErr)
}
