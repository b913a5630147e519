package coordinator

import (
	"encoding/json"
	"fmt"
	"io"
	"net/url"
	"time"

	"github.com/kervan-vrp/kervan/internal/files/words"
	"github.com/kervan-vrp/kervan/internal/service/api"
	"github.com/kervan-vrp/kervan/internal/service/codec"
	"github.com/kervan-vrp/kervan/internal/service/store"
	"github.com/kervan-vrp/kervan/pkg/models"
	pb "github.com/kervan-vrp/kervan/proto"
)

// A plan is stored in its public JSON format, and a problem as package codec has it. Both carry
// their own version.

// setProblem adds a problem to a write, and raises the job's version if its rules or its form need that.
func setProblem(job *pb.Job, parts store.Parts, problem *models.Problem) error {
	encoded, err := codec.Encode(problem)
	if err != nil {
		return err
	}
	parts[store.Problem], job.ProblemBytes = encoded.Write, uint64(encoded.Memory())
	requireVersionsOf(job, problem)
	if encoded.Binary() {
		requireVersions(job, store.SecondJobVersion, 0)
	}
	return nil
}

func decodeProblem(stored io.Reader) (*models.Problem, error) { return codec.Decode(stored) }

func encodePlan(plan *models.Plan) (store.Value, error) {
	stored, err := json.Marshal(plan)
	return store.Bytes(stored), err
}

func decodePlan(stored io.Reader) (*models.Plan, error) {
	plan := new(models.Plan)
	if err := json.NewDecoder(stored).Decode(plan); err != nil {
		return nil, fmt.Errorf("not a JSON plan: %w", err)
	}
	if plan.FormatVersion > models.FormatVersion {
		return nil, fmt.Errorf("the stored plan has format version %d, which needs a later release", plan.FormatVersion)
	}
	return plan, nil
}

// present turns a record into what clients see.
func present(job *pb.Job) api.Job {
	progress, best := job.GetProgress(), job.GetBest()
	view := api.Job{
		ID: job.Id, Name: job.Name, State: job.State, Orders: int(job.Orders), Options: map[string]string{},
		CreatedAt: moment(job.CreatedAt), StartedAt: moment(job.StartedAt),
		FinishedAt: moment(job.FinishedAt), ExpiresAt: moment(job.ExpiresAt),
		Progress: api.Progress{
			Stage: progress.GetStage(), Round: int(progress.GetRound()), Done: progress.GetDone(),
			ElapsedSeconds: progress.GetElapsedSeconds(), RemainingSeconds: progress.GetRemainingSeconds(),
		},
		PlanStatus: best.GetStatus(), Routes: int(best.GetRoutes()), Unassigned: int(best.GetUnassigned()),
		Warnings: append([]string{}, job.Warnings...), Notes: append([]string{}, best.GetNotes()...),
		Error: job.Error, BadInput: job.BadInput,
	}
	if best != nil {
		view.BestCost = new(words.Tidy(best.Cost))
	}
	options, _ := url.ParseQuery(job.Options) // It was written by url.Values.
	for name := range options {
		view.Options[name] = options.Get(name)
	}
	return view
}

func moment(unixMilliseconds int64) time.Time {
	if unixMilliseconds == 0 {
		return time.Time{}
	}
	return time.UnixMilli(unixMilliseconds).UTC()
}
