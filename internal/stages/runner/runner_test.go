package runner_test

import (
	"context"
	"math"
	"strings"
	"testing"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/kervan-vrp/kervan/internal/dev/plantest"
	"github.com/kervan-vrp/kervan/internal/dev/testkit"
	"github.com/kervan-vrp/kervan/internal/stages/wire"
	"github.com/kervan-vrp/kervan/pkg/pipeline"
	pb "github.com/kervan-vrp/kervan/proto"
)

func TestRunTaskNamesWhatIsWrongWithATask(t *testing.T) {
	sound := plantest.FirstTask(t, 6, testkit.Classic)
	for _, c := range []struct {
		words string
		spoil func(*pb.Task, *pb.Instance)
	}{
		{"version 99", func(m *pb.Task, _ *pb.Instance) { m.Version = 99 }},
		{"no budget", func(m *pb.Task, _ *pb.Instance) { m.Budget = nil }},
		{"weight", func(m *pb.Task, _ *pb.Instance) { m.Pieces[0].Weight = math.NaN() }},
		{"no engine", func(m *pb.Task, _ *pb.Instance) { m.Pieces[0].Engine = nil }},
		{"its start", func(m *pb.Task, _ *pb.Instance) { m.Pieces[0].Start.Orders[0] = 6 }},
		{"demands", func(_ *pb.Task, in *pb.Instance) { in.Dimensions = math.MaxUint32 }},
		{"demands", func(_ *pb.Task, in *pb.Instance) { in.Orders.Demands.Singles[0] = -1 }},
		{"points", func(_ *pb.Task, in *pb.Instance) { in.Depots = math.MaxUint32 }},
		{"windows", func(_ *pb.Task, in *pb.Instance) { in.Orders.WindowCounts[0] = math.MaxUint32 }},
		{"skill set", func(_ *pb.Task, in *pb.Instance) { in.Orders.SkillSets = []uint32{0, 0, 0, 0, 0, 99} }},
		{"visit cap", func(_ *pb.Task, in *pb.Instance) { in.Orders.MaxVisits[0] = 0 }},
		{"depot", func(_ *pb.Task, in *pb.Instance) { in.VehicleTypes[0].Start = 0 }},
		{"cost", func(_ *pb.Task, in *pb.Instance) { in.VehicleTypes[0].FixedCost = math.Inf(1) }},
		{"matrix rows", func(_ *pb.Task, in *pb.Instance) { in.Travel.Rows[0] = -1 }},
		{"distances", func(_ *pb.Task, in *pb.Instance) { in.Travel.Distances = &pb.Column{} }},
		{"speed", func(_ *pb.Task, in *pb.Instance) { in.Travel.Speed = 0 }},
	} {
		m, in := plantest.Must(wire.DecodeTask(sound)), &pb.Instance{}
		if err := proto.Unmarshal(m.GetPieces()[0].GetInstance(), in); err != nil {
			t.Fatal(err)
		}
		c.spoil(m, in)
		m.Pieces[0].Instance = plantest.Must(proto.Marshal(in))
		if _, err := pipeline.RunTask(t.Context(), plantest.Must(proto.Marshal(m))); err == nil || !strings.Contains(err.Error(), c.words) {
			t.Errorf("got %v, want an error with %q", err, c.words)
		}
	}
}

func TestSearchesThatGetNoTurnAnswerWithTheirStart(t *testing.T) {
	m := plantest.Must(wire.DecodeTask(plantest.FirstTask(t, 30, testkit.Windows)))
	m.Pieces, m.Budget = []*pb.Piece{m.Pieces[0], m.Pieces[0]}, &pb.Task_Nanoseconds{Nanoseconds: 1}
	task := plantest.Must(proto.Marshal(m))
	answers, err := plantest.AnswersTo(task, plantest.Must(pipeline.RunTask(t.Context(), task)))
	if err != nil || len(answers) != 2 || answers[1].BestScore != answers[1].StartScore {
		t.Errorf("got %+v and %v", answers, err)
	}
}

type panicking struct{ context.Context }

func (panicking) Err() error { panic("out of order") }

func TestRunTaskTurnsAPanicIntoAnError(t *testing.T) {
	if result, err := pipeline.RunTask(panicking{t.Context()}, plantest.FirstTask(t, 6, 0)); result != nil || err == nil || !strings.Contains(err.Error(), "out of order") {
		t.Errorf("got %v, %v", result, err)
	}
}

func TestACancelledTaskAnswersWithItsBestSoFar(t *testing.T) {
	m := plantest.Must(wire.DecodeTask(plantest.FirstTask(t, 30, testkit.Windows)))
	m.Budget = &pb.Task_Nanoseconds{Nanoseconds: int64(time.Hour)}
	task := plantest.Must(proto.Marshal(m))
	// On a busy machine the first tries may end before the piece has begun.
	for wait := time.Millisecond; ; wait *= 2 {
		ctx, cancel := context.WithTimeout(t.Context(), wait)
		answers, err := plantest.AnswersTo(task, plantest.Must(pipeline.RunTask(ctx, task)))
		cancel()
		if err != nil || wait > time.Minute {
			t.Fatalf("after %v: %v", wait, err)
		}
		if len(answers) > 0 {
			return
		}
	}
}
