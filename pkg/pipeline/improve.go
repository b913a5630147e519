package pipeline

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/kervan-vrp/kervan/internal/cluster"
	"github.com/kervan-vrp/kervan/internal/instance"
	"github.com/kervan-vrp/kervan/internal/search"
	pb "github.com/kervan-vrp/kervan/proto"
)

var (
	// groupOrders and groupRoutes are the least that a subproblem should hold; largestGroup, the most.
	groupOrders  = search.Knob("group", 250)
	groupRoutes  = search.Knob("grouproutes", 8)
	largestGroup = search.Knob("largest", 1500)
	// wholeOrders is the size up to which every slot searches the whole problem.
	wholeOrders = search.Knob("whole", 110)
	// roundPerOrder is the search that each order gets in a round, and coolingPerOrder in a cooling of a whole problem.
	roundPerOrder   = time.Duration(search.Knob("round", 300)) * time.Microsecond
	coolingPerOrder = time.Duration(search.Knob("cooling", 1500)) * time.Microsecond
	poolRoutes      = int(search.Knob("pool", 2000))
	sharedRoutes    = int(search.Knob("share", 500))
	recombineWeight = search.Knob("spweight", 0.3)
)

const (
	longestRound = time.Second
	// fewestRounds moves the borders often enough within a short budget.
	fewestRounds = 12
)

// improve is the search stage. A large problem is cooled once, and cut anew each round.
// A small one is cooled many times, by every slot, and the routes found are recombined.
type improve struct {
	current instance.Solution
	cooling int
	pool    []instance.Route

	// shares and closes describe the round under way; closes says that it ends a cooling.
	shares []share
	closes bool
}

// share is a group of the current routes, and the pieces that search it from different seeds.
type share struct {
	parts  []instance.Part
	pieces []*piece
}

func newImprove(r *run) stage { return &improve{current: r.best} }

func (s *improve) next(_ context.Context, r *run) ([]task, error) {
	if r.budget.left() == 0 {
		return nil, nil
	}
	random, groups := r.random(), s.groupCount(r)
	slice, anneal := s.schedule(r, groups)
	s.shares = s.shares[:0]
	if groups == 1 {
		return s.searchWhole(r, slice, anneal, random), nil
	}
	cutter := r.in.NewCutter(s.current)
	var pieces []*piece
	for _, group := range cluster.Regroup(r.in, s.current, cutter.Unserved(), groups, random) {
		sub, start, parts := cutter.Cut(group)
		sh := share{parts: parts}
		for range max(1, r.slots/groups) {
			sh.pieces = append(sh.pieces, annealPiece(sub, start, anneal, random))
		}
		s.shares, pieces = append(s.shares, sh), append(pieces, sh.pieces...)
	}
	return bundle(pieces, r.slots, slice), nil
}

func annealPiece(in *instance.Instance, start instance.Solution, anneal *pb.Anneal, random *rand.Rand) *piece {
	engine := &pb.Engine{Kind: &pb.Engine_Anneal{Anneal: anneal}}
	return &piece{in: in, start: start, engine: engine, seed: random.Uint64(), weight: float64(len(in.Orders))}
}

func (s *improve) searchWhole(r *run, slice time.Duration, anneal *pb.Anneal, random *rand.Rand) []task {
	if !r.skips("recombine") {
		anneal.Pool = uint32(sharedRoutes)
	}
	var sh share
	for range r.slots {
		sh.pieces = append(sh.pieces, annealPiece(r.in, s.current, anneal, random))
	}
	s.shares = append(s.shares, sh)
	tasks := bundle(sh.pieces, r.slots, slice)
	if len(s.pool) > 0 {
		engine := &pb.Engine{Kind: &pb.Engine_Recombine{Recombine: &pb.Recombine{Pool: encodeRoutes(r.in, s.pool)}}}
		recombine := &piece{in: r.in, start: r.best, engine: engine, weight: recombineWeight * tasks[0].pieces[0].weight}
		tasks[0].pieces = slices.Insert(tasks[0].pieces, 0, recombine)
	}
	return tasks
}

// groupCount returns how many subproblems to cut, so that every slot has as many as the others.
func (s *improve) groupCount(r *run) int {
	orders, routes := float64(len(r.in.Orders)), float64(max(1, len(s.current)))
	if orders <= wholeOrders {
		return 1
	}
	size := min(max(groupOrders, groupRoutes*orders/routes), largestGroup)
	groups := int(math.Round(orders/size/float64(r.slots))) * r.slots
	if groups == 0 {
		groups = min(r.slots, int(2*orders/wholeOrders), int(routes/3))
	}
	return max(1, min(groups, int(routes)))
}

// schedule returns the length of the next round, and its stretch of the cooling.
func (s *improve) schedule(r *run, groups int) (time.Duration, *pb.Anneal) {
	orders, allotted := time.Duration(len(r.in.Orders)), r.budget.allotted()
	coolings, slice := 1, min(orders*roundPerOrder/time.Duration(min(groups, r.slots)), allotted/fewestRounds)
	if groups == 1 {
		coolings = max(1, int(allotted/(orders*coolingPerOrder)))
		slice = min(allotted/time.Duration(coolings), longestRound)
	}
	point := func(d time.Duration) float64 { return r.budget.spentAfter(d)*float64(coolings) - float64(s.cooling) }
	rest := min(r.budget.left(), time.Duration((1-point(0))*float64(allotted)/float64(coolings)))
	if s.closes = rest < slice*3/2; s.closes {
		slice = min(max(rest, slice/2), r.budget.left())
		if r.budget.left() < 2*slice {
			slice = r.budget.left()
		}
		return slice, &pb.Anneal{From: min(max(point(0), 0), 1), To: 1}
	}
	return slice, &pb.Anneal{From: max(point(0), 0), To: max(point(slice), 0)}
}

func (s *improve) absorb(_ context.Context, r *run, tasks []task) error {
	var best, current instance.Solution
	for _, sh := range s.shares {
		cheapest := slices.MinFunc(sh.pieces, func(a, b *piece) int { return compareScores(a.answer.bestScore, b.answer.bestScore) })
		leading := slices.MinFunc(sh.pieces, func(a, b *piece) int { return compareScores(a.answer.currentScore, b.answer.currentScore) })
		best = append(best, sh.lift(cheapest.answer.best)...)
		current = append(current, sh.lift(leading.answer.current)...)
		for _, p := range sh.pieces {
			s.pool = append(s.pool, sh.lift(p.answer.pool)...)
		}
	}
	s.pool = s.pool[max(0, len(s.pool)-poolRoutes):]
	if s.current = current; s.closes {
		s.cooling++
	}
	if first := tasks[0].pieces[0]; first.engine.GetRecombine() != nil {
		if _, err := r.offer(first.answer.best); err != nil {
			return err
		}
	}
	_, err := r.offer(best)
	return err
}

func (sh share) lift(s instance.Solution) instance.Solution {
	if sh.parts == nil {
		return s
	}
	return instance.Lift(s, sh.parts)
}

func compareScores(a, b instance.Score) int {
	if a.Better(b) {
		return -1
	}
	if b.Better(a) {
		return 1
	}
	return 0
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
