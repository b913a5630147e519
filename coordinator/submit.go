package coordinator

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"net/http"
	"time"

	"go.uber.org/zap"

	"github.com/kervan-vrp/kervan/internal/engine/instance"
	"github.com/kervan-vrp/kervan/internal/files/words"
	"github.com/kervan-vrp/kervan/internal/service/api"
	"github.com/kervan-vrp/kervan/internal/service/codec"
	"github.com/kervan-vrp/kervan/internal/service/queue"
	"github.com/kervan-vrp/kervan/internal/service/store"
	"github.com/kervan-vrp/kervan/pkg/formats"
	"github.com/kervan-vrp/kervan/pkg/models"
	pb "github.com/kervan-vrp/kervan/proto"
)

func (s *service) submit(w http.ResponseWriter, r *http.Request) error {
	return s.accept(w, r, func() (upload, error) { return readUpload(w, r, s.limits.BodyBytes) })
}

// accept answers only once the job is stored. What can be refused without the body is refused before it is read.
func (s *service) accept(w http.ResponseWriter, r *http.Request, read func() (upload, error)) error {
	ctx, key := r.Context(), r.Header.Get("Idempotency-Key")
	id := jobID(key)
	submission, err := api.ParseSubmission(r.URL.RawQuery)
	if err != nil {
		return refuse(http.StatusBadRequest, "%v", err)
	}
	job, err := s.store.Job(ctx, id)
	if errors.Is(err, store.ErrNotFound) {
		err = s.admit(ctx, submission)
	}
	if err != nil {
		return err
	}
	files, err := read()
	if err != nil {
		return err
	}
	digest := requestDigest(submission, files)
	if job == nil {
		job, err = s.create(ctx, &pb.Job{Id: id, RequestDigest: digest}, submission, files)
	} else {
		job, err = s.confirm(ctx, id)
	}
	if errors.Is(err, store.ErrUnconfirmed) && key == "" {
		// With no key, the client's next try would make a second job.
		err = errors.Join(err, s.store.Delete(ctx, id))
	}
	if err != nil {
		return err
	}
	if !bytes.Equal(job.RequestDigest, digest) {
		return refuse(http.StatusUnprocessableEntity, "this Idempotency-Key belongs to job %s, which has another problem or other options", id)
	}
	w.Header().Set("Location", "/v1/jobs/"+id)
	return sendJSON(w, http.StatusAccepted, present(job))
}

// jobID follows from the idempotency key, so that a key needs no record of its own.
func jobID(idempotencyKey string) string {
	digest := sha256.Sum256([]byte(cmp.Or(idempotencyKey, rand.Text())))
	return hex.EncodeToString(digest[:10])
}

func requestDigest(submission api.Submission, files upload) []byte {
	start := append([]byte(files.source.GetId()), files.sheetsDigest()...)
	digest := sha256.Sum256(fmt.Append(start, submission.Query().Encode(), sha256.Sum256(files.problem), sha256.Sum256(files.initial)))
	return digest[:]
}

func (s *service) admit(ctx context.Context, submission api.Submission) error {
	options, most := submission.Options, s.limits.TimeLimit
	if options.TimeLimit > most {
		return refuse(http.StatusUnprocessableEntity, "time_limit: %v is over this service's limit of %v", options.TimeLimit, most)
	}
	if most := int64(most / instance.WorkUnit); options.Iterations > most {
		return refuse(http.StatusUnprocessableEntity, "iterations: %d is over this service's limit of %d", options.Iterations, most)
	}
	counts, err := s.store.Counts(ctx)
	if err == nil && counts.Queued >= s.limits.Queued {
		return store.ErrFull
	}
	return err
}

// create returns the job under this id, which a simultaneous request with the same key may have made.
func (s *service) create(ctx context.Context, job *pb.Job, submission api.Submission, files upload) (*pb.Job, error) {
	switch err := s.enqueue(ctx, job, submission, files); {
	case errors.Is(err, store.ErrExists):
		return s.confirm(ctx, job.Id)
	case err != nil:
		return nil, err
	}
	if s.config.Connection.RedisWaitReplicas > 0 {
		if _, err := s.confirm(ctx, job.Id); err != nil {
			return nil, err
		}
	}
	s.metrics.submitted.Inc()
	s.log.Info("job accepted", zap.String("job", job.Id), zap.Uint32("orders", job.Orders))
	s.nudge()
	return job, nil
}

// confirm returns a stored job once the replicas that were asked for have it.
func (s *service) confirm(ctx context.Context, id string) (*pb.Job, error) {
	job, err := s.store.Replicated(ctx, id)
	if errors.Is(err, store.ErrNotFound) {
		return nil, refuse(http.StatusServiceUnavailable, "the job was removed, or lost in a failover of Redis, as it was being accepted")
	}
	return job, err
}

// enqueue holds the parsed problem until it is stored.
func (s *service) enqueue(ctx context.Context, job *pb.Job, submission api.Submission, files upload) error {
	release, err := s.reserveFor(ctx, files)
	if err != nil {
		return err
	}
	defer release()
	job.Version = store.FirstJobVersion
	parts, err := s.parse(ctx, job, submission, files)
	if err != nil {
		return err
	}
	census, err := s.cluster.Census(ctx)
	if err != nil {
		return err
	}
	submission.Name, submission.Options.Workers = "", census.Reading(job.EnvelopeVersion).WorkersFor(submission.Options)
	job.State, job.CreatedAt, job.Options = api.Queued, time.Now().UnixMilli(), submission.Query().Encode()
	return s.store.Create(ctx, job, parts, s.limits.Queued)
}

// parse checks the files, describes them in the record and returns them as they are to be stored.
func (s *service) parse(ctx context.Context, job *pb.Job, submission api.Submission, files upload) (store.Parts, error) {
	problem, warnings, err := s.readProblem(ctx, submission, files)
	if err != nil {
		return nil, err
	}
	job.Name, job.Orders = validText(cmp.Or(submission.Name, files.source.GetName(), problem.Name)), uint32(problem.Visits())
	s.promiseRoads(job, problem)
	for _, warning := range warnings {
		if warning != words.StraightLineNote || !job.AwaitsRoads {
			job.Warnings = append(job.Warnings, validText(warning))
		}
	}
	parts := store.Parts{}
	if err := setProblem(job, parts, problem); err != nil || files.initial == nil {
		return parts, err
	}
	initial, err := formats.DecodePlan(api.InitialPart, bytes.NewReader(files.initial), problem)
	if err != nil {
		return nil, refuse(http.StatusUnprocessableEntity, "%v", err)
	}
	if hasLocks(initial) {
		requireVersions(job, store.SecondJobVersion, queue.SecondEnvelopeVersion)
	}
	if parts[store.Initial], err = encodePlan(initial); err != nil {
		return nil, refuse(http.StatusUnprocessableEntity, "%s: a figure of the plan is out of range: %v", api.InitialPart, err)
	}
	return parts, nil
}

func (s *service) reserveFor(ctx context.Context, files upload) (release func(), err error) {
	if files.translated != nil {
		return func() {}, nil // Whoever made it has reserved for it.
	}
	if files.source != nil {
		return s.reserveToEdit(ctx, files)
	}
	return s.reserveBeside(ctx, codec.MemoryOfRoads(files.roads), files.all()...)
}

// problemOf returns an upload's problem with its warnings.
func (s *service) problemOf(ctx context.Context, name string, files upload) (*models.Problem, []string, error) {
	if files.translated != nil {
		return files.translated, nil, nil
	}
	if files.source != nil {
		problem, err := fetch(ctx, s, files.source.Id, store.Problem, decodeProblem)
		return problem, files.source.Warnings, err
	}
	problem, account, err := files.decode(name)
	if err != nil {
		return nil, nil, refuse(http.StatusUnprocessableEntity, "%v", err)
	}
	return problem, account.Warnings, nil
}

func (s *service) readProblem(ctx context.Context, submission api.Submission, files upload) (*models.Problem, []string, error) {
	name := cmp.Or(submission.Name, api.ProblemPart)
	problem, warnings, err := s.problemOf(ctx, name, files)
	if err != nil {
		return nil, nil, err
	}
	if problem.Visits() > s.limits.Orders {
		return nil, nil, refuse(http.StatusUnprocessableEntity, "%d orders are over this service's limit of %d", problem.Visits(), s.limits.Orders)
	}
	if submission.Split != nil {
		problem.SplitDeliveries = *submission.Split
	}
	problem.Rounding = cmp.Or(submission.Rounding, problem.Rounding)
	return problem, warnings, models.NameFile(problem.Validate(), name)
}
