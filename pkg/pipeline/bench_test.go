package pipeline

import (
	"context"
	"fmt"
	"hash/crc32"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/kervan-vrp/kervan/internal/generate"
	pb "github.com/kervan-vrp/kervan/proto"
)

// echo answers every piece at once with its start.
func echo(_ context.Context, round Round, task int) Result {
	result := &pb.Result{Version: wireVersion, TaskChecksum: crc32.ChecksumIEEE(round.Tasks[task])}
	for _, p := range must(decodeTask(round.Tasks[task])).GetPieces() {
		result.Answers = append(result.Answers, &pb.Answer{Best: p.GetStart(), Current: p.GetStart()})
	}
	return Result{Body: must(proto.Marshal(result))}
}

// BenchmarkOverhead measures all that a run does besides solving.
func BenchmarkOverhead(b *testing.B) {
	for _, orders := range []int{1000, 100_000} {
		options := Options{Iterations: 1 << 40, Executor: scripted(echo), Skip: []string{"threshold"}}
		s := must(newSolver(b.Context(), generate.Retail(orders, 1), options))
		if err := s.quickPlan(); err != nil || !s.enterStage() {
			b.Fatal(err)
		}
		for name, work := range map[string]func(){
			"round": func() { must(s.step(b.Context())) },
			"state": func() { must(s.saveState()) },
			"plan":  func() { must(s.assembler.build()) },
		} {
			b.Run(fmt.Sprint(name, "/", orders), func(b *testing.B) {
				for b.Loop() {
					work()
				}
			})
		}
	}
}
