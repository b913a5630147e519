package runner

import (
	"testing"
	"time"

	"github.com/kervan-vrp/kervan/internal/engine/instance"
	pb "github.com/kervan-vrp/kervan/proto"
)

func TestUnusedTimePassesToLaterPiecesAndWorkDoesNot(t *testing.T) {
	m := &pb.Task{Pieces: []*pb.Piece{{Weight: 4}, {Weight: 1}, {Weight: 3}}, Budget: &pb.Task_Work{Work: 800}}
	if got := pieceBudget(m, 1, time.Now()); got.Work != 100 || !got.Deadline.IsZero() {
		t.Errorf("an eighth of 800 is %+v", got)
	}
	m.Budget = &pb.Task_Nanoseconds{Nanoseconds: int64(8 * time.Hour)}
	if got := pieceBudget(m, 1, time.Now()); time.Until(got.Deadline).Round(time.Hour) != 2*time.Hour || got.Work != 0 {
		t.Errorf("a quarter of 8 hours is %+v", got)
	}
}

func TestASlowTableEarnsItsPieceMoreTimeWithinTheTask(t *testing.T) {
	at := func(seconds int64) time.Time { return time.Unix(seconds, 0) }
	for _, c := range []struct{ deadline, end, want int64 }{{1, 100, 10}, {1, 7, 7}, {30, 100, 30}} {
		if got := afterTables(instance.Budget{Deadline: at(c.deadline)}, at(0), at(2), at(c.end)); !got.Deadline.Equal(at(c.want)) {
			t.Errorf("%+v gave %v", c, got.Deadline.Unix())
		}
	}
	if got := afterTables(instance.Budget{Work: 5}, at(0), at(2), at(100)); got != (instance.Budget{Work: 5}) {
		t.Errorf("a budget of work became %+v", got)
	}
}
