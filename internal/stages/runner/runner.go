// Package runner is the worker's side of a round: it decodes a task and runs its engines.
package runner

import (
	"context"
	"fmt"
	"hash/crc32"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/kervan-vrp/kervan/internal/engine/instance"
	"github.com/kervan-vrp/kervan/internal/stages/improve"
	"github.com/kervan-vrp/kervan/internal/stages/proof"
	"github.com/kervan-vrp/kervan/internal/stages/stage"
	"github.com/kervan-vrp/kervan/internal/stages/threshold"
	"github.com/kervan-vrp/kervan/internal/stages/wire"
	pb "github.com/kervan-vrp/kervan/proto"
)

const (
	// mostTabulated bounds the pieces on a map that get a full table before their engine starts. It is above every group of the search.
	mostTabulated = 5000
	// A piece gets at least searchPerTable times as long as its table took, even if later pieces then get
	// no turn. Otherwise a slow machine or a large map could spend every round on tables alone.
	searchPerTable = 4
)

// runEngine is where engines are registered.
func runEngine(ctx context.Context, j stage.Input, engine *pb.Engine) (stage.Answer, error) {
	switch e := engine.GetKind().(type) {
	case *pb.Engine_Exact:
		return proof.RunExact(ctx, j, e.Exact)
	case *pb.Engine_Anneal:
		return improve.RunAnneal(ctx, j, e.Anneal)
	case *pb.Engine_Recombine:
		return improve.RunRecombine(ctx, j, e.Recombine)
	case *pb.Engine_Assign:
		return threshold.RunAssign(ctx, j, e.Assign)
	default:
		return stage.Answer{}, fmt.Errorf("this release has no engine %T", e)
	}
}

// Run solves a task's pieces in order, and turns a panic into an error.
func Run(ctx context.Context, task []byte) (result []byte, err error) {
	defer func() {
		if fault := recover(); fault != nil {
			result, err = nil, fmt.Errorf("the task panicked: %v", fault)
		}
	}()
	began := time.Now()
	m, err := wire.DecodeTask(task)
	if err != nil {
		return nil, fmt.Errorf("reading a task: %w", err)
	}
	out := &pb.Result{Version: m.GetVersion(), TaskChecksum: crc32.ChecksumIEEE(task)}
	end := began.Add(time.Duration(m.GetNanoseconds()))
	for i, p := range m.GetPieces() {
		if ctx.Err() != nil {
			break
		}
		if i > 0 && m.GetWork() == 0 && p.GetEngine().GetAnneal() != nil && time.Now().After(end) {
			// A search with no time would give this answer too, after all its setting up.
			out.Answers = append(out.Answers, &pb.Answer{Best: p.GetStart()})
			continue
		}
		a, err := runPiece(ctx, p, pieceBudget(m, i, began), end)
		if err != nil && ctx.Err() == nil {
			return nil, fmt.Errorf("piece %d: %w", i, err)
		}
		if err == nil {
			out.Answers = append(out.Answers, a)
		}
	}
	return proto.Marshal(out)
}

// pieceBudget returns the budget of piece i. Time that earlier pieces did not use passes on to it.
func pieceBudget(m *pb.Task, i int, began time.Time) instance.Budget {
	pieces := m.GetPieces()
	weight := pieces[i].GetWeight()
	if m.GetWork() > 0 {
		return instance.Budget{Work: shareOfWork(m.GetWork(), weight, totalWeight(pieces))}
	}
	left := time.Duration(m.GetNanoseconds()) - time.Since(began)
	return instance.Budget{Deadline: time.Now().Add(time.Duration(float64(left) * weight / totalWeight(pieces[i:])))}
}

// afterTables lengthens the time of a piece whose tables were slow to make, but not past the end of its task.
func afterTables(budget instance.Budget, began, made, end time.Time) instance.Budget {
	worthwhile := made.Add(min(searchPerTable*made.Sub(began), end.Sub(made)))
	if !budget.Deadline.IsZero() && worthwhile.After(budget.Deadline) {
		budget.Deadline = worthwhile
	}
	return budget
}

func totalWeight(pieces []*pb.Piece) (total float64) {
	for _, p := range pieces {
		total += p.GetWeight()
	}
	return total
}

func shareOfWork(work int64, weight, total float64) int64 {
	return max(int64(float64(work)*(weight/total)), 1)
}

func runPiece(ctx context.Context, p *pb.Piece, budget instance.Budget, end time.Time) (*pb.Answer, error) {
	in, err := wire.DecodeInstance(p.GetInstance())
	if err != nil {
		return nil, fmt.Errorf("reading its subproblem: %w", err)
	}
	if began := time.Now(); in.OnRoads() && in.Nodes() <= mostTabulated {
		in = in.WithTables()
		budget = afterTables(budget, began, time.Now(), end)
	}
	start, _, err := wire.DecodeSolution(in, p.GetStart())
	if err != nil {
		return nil, fmt.Errorf("reading its start: %w", err)
	}
	a, err := runEngine(ctx, stage.Input{Instance: in, Start: start, Seed: p.GetSeed(), Budget: budget}, p.GetEngine())
	if err != nil {
		return nil, err
	}
	return &pb.Answer{
		Best: wire.EncodeRoutes(in, a.Best), Current: wire.EncodeRoutes(in, a.Current), Pool: wire.EncodeRoutes(in, a.Pool),
		Proved: a.Proved, Infeasible: a.Infeasible, LowerBound: a.LowerBound, Detail: a.Detail,
	}, nil
}
