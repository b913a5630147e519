package pipeline

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/kervan-vrp/kervan/internal/dev/testkit"
	"github.com/kervan-vrp/kervan/internal/engine/instance"
	"github.com/kervan-vrp/kervan/internal/generate"
	"github.com/kervan-vrp/kervan/internal/stages/assemble"
	"github.com/kervan-vrp/kervan/internal/stages/improve"
	"github.com/kervan-vrp/kervan/internal/stages/stage"
	"github.com/kervan-vrp/kervan/internal/stages/wire"
	"github.com/kervan-vrp/kervan/pkg/models"
	pb "github.com/kervan-vrp/kervan/proto"
)

// echo is an executor that answers every piece at once with its start.
type echo struct{ localExecutor }

func (echo) Execute(_ context.Context, round Round) (results []Result, err error) {
	for _, encoded := range round.Tasks {
		task, err := wire.DecodeTask(encoded)
		if err != nil {
			return nil, err
		}
		result := &pb.Result{Version: task.GetVersion(), TaskChecksum: crc32.ChecksumIEEE(encoded)}
		for _, p := range task.GetPieces() {
			result.Answers = append(result.Answers, &pb.Answer{Best: p.GetStart(), Current: p.GetStart()})
		}
		body, err := proto.Marshal(result)
		results = append(results, Result{body, err})
	}
	return results, nil
}

// BenchmarkOverhead measures all that a run does besides solving.
func BenchmarkOverhead(b *testing.B) {
	for _, orders := range []int{1000, 100_000} {
		options := Options{Iterations: 1 << 40, Executor: echo{localExecutor{2}}, Skip: []string{"threshold"}}
		s, err := newSolver(b.Context(), generate.Retail(orders, 1), options)
		if err != nil {
			b.Fatal(err)
		}
		if err := s.quickPlan(b.Context()); err != nil || !s.enterStage() {
			b.Fatal(err)
		}
		for name, work := range map[string]func() error{
			"round": func() error { _, err := s.step(b.Context()); return err },
			"state": func() error { _, err := s.saveState(); return err },
			"plan":  func() error { _, err := assemble.New(s.Run).Plan(); return err },
		} {
			b.Run(fmt.Sprint(name, "/", orders), func(b *testing.B) {
				for b.Loop() {
					if err := work(); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}

func TestTheLocalExecutorRunsOneTaskPerSlot(t *testing.T) {
	empty, err := proto.Marshal(&pb.Task{Version: 1, Budget: &pb.Task_Work{Work: 1}})
	if err != nil {
		t.Fatal(err)
	}
	synctest.Test(t, func(t *testing.T) {
		began := time.Now()
		results, err := localExecutor{3}.Execute(t.Context(), Round{
			Tasks: slices.Repeat([][]byte{empty}, 20), Deadline: began.Add(3500 * time.Millisecond),
			Verify: func(int, []byte) error { time.Sleep(time.Second); return nil },
		})
		// Four waves of three start before the deadline.
		if done := slices.IndexFunc(results, func(r Result) bool { return r.Body == nil }); err != nil || done != 12 {
			t.Errorf("%d tasks were done in %v: %v", done, time.Since(began), err)
		}
	})
}

type failingStage struct{ stage.Stage }

func (failingStage) Next(context.Context, *stage.Run) ([]stage.Task, error) {
	return nil, errors.New("no luck")
}

func TestAFailedStageLosesNeitherThePlanNorTheLaterStages(t *testing.T) {
	s, err := newSolver(t.Context(), testkit.Problem(1, 20, 0), Options{Iterations: 1000, Workers: 1})
	if err != nil {
		t.Fatal(err)
	}
	s.specs = []stage.Spec{
		{Name: "doomed", Allot: stage.AllotRest, Open: func(*stage.Run) stage.Stage { return failingStage{} }},
		{Name: "search", Allot: stage.AllotRest, Open: improve.New},
	}
	if err := errors.Join(s.quickPlan(t.Context()), s.runStages(t.Context())); err != nil {
		t.Fatal(err)
	}
	plan, err := s.assembler.Plan()
	if err != nil || !slices.Contains(plan.Notes, "The doomed stage was given up: no luck.") || plan.Stages[2].Tasks == 0 {
		t.Errorf("got %+v, %v", plan, err)
	}
}

func TestAnUnknownRuleGetsNoProofBoundOrThreshold(t *testing.T) {
	for _, engine := range []Engine{EngineAuto, EngineCP, EngineMIP} {
		// Without the rule, this problem is proved. The stages are also run when they have not asked for any time.
		for _, specs := range [][]stage.Spec{stagesOf[Auto], stagesOf[SetCover], stagesOf[Threshold]} {
			s, err := newSolver(t.Context(), testkit.Problem(2, 6, testkit.MixedFleet), Options{Iterations: 2000, Workers: 1, Engine: engine})
			if err != nil {
				t.Fatal(err)
			}
			s.Instance.Declared, s.specs = instance.Unknown, specs
			if err := errors.Join(s.quickPlan(t.Context()), s.runStages(t.Context())); err != nil {
				t.Fatal(err)
			}
			plan, err := s.assembler.Plan()
			if err != nil || plan.Status != models.Feasible || plan.LowerBound != nil || plan.Clusters != nil || plan.Fleets != nil {
				t.Errorf("%s got %+v, %v", engine, plan, err)
			}
			if len(specs) == len(stagesOf[Auto]) && (len(plan.Stages) != 2 || plan.Notes != nil) {
				t.Errorf("auto ran %+v, with the notes %q", plan.Stages, plan.Notes)
			}
			for _, method := range []Method{Threshold, SetCover} {
				if refusal(s.Instance, Options{Method: method, Engine: engine}) == nil {
					t.Errorf("%s with %s takes the rule", method, engine)
				}
			}
		}
	}
}
