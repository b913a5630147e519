package coordinator

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"net/http"
	"strconv"

	"github.com/kervan-vrp/kervan/internal/files/drawn"
	"github.com/kervan-vrp/kervan/internal/service/store"
	"github.com/kervan-vrp/kervan/internal/ui/web"
	"github.com/kervan-vrp/kervan/pkg/formats"
	"github.com/kervan-vrp/kervan/pkg/models"
	pb "github.com/kervan-vrp/kervan/proto"
)

// These routes take a plan for a job's problem, usually its own plan after an edit. None changes the job.

// editedPlan names the body in messages.
const editedPlan = "the plan"

// evaluation is a plan as it is timed and priced afresh, with the rules that it breaks.
type evaluation struct {
	Violations []violation `json:"violations"`
	Plan       writtenPlan `json:"plan"`
	View       any         `json:"view,omitempty"`
}

// writtenPlan has the figures of a plan's file, without the noise of their sums.
type writtenPlan struct{ *models.Plan }

func (p writtenPlan) MarshalJSON() ([]byte, error) {
	var text bytes.Buffer
	err := formats.WritePlan(&text, formats.JSON, nil, p.Plan)
	return text.Bytes(), err
}

type violation struct {
	Rule    models.Rule `json:"rule"`
	Route   int         `json:"route,omitempty"`
	Order   string      `json:"order,omitempty"`
	Message string      `json:"message"`
}

// edit is a request's plan, scheduled and checked against its job's problem.
type edit struct {
	job     *pb.Job
	problem *models.Problem
	plan    *models.Plan
	broken  []models.Violation
}

func (s *service) evaluate(w http.ResponseWriter, r *http.Request) error {
	viewed, err := onlySwitch(r, "view")
	if err != nil {
		return err
	}
	answer := evaluation{Violations: []violation{}}
	err = s.withEdit(w, r, func(e edit) (err error) {
		answer.Plan = writtenPlan{e.plan}
		for _, v := range e.broken {
			answer.Violations = append(answer.Violations, violation(v))
		}
		if viewed {
			answer.View, err = web.PlanView(e.problem, e.plan, s.roads.Draw(r.Context(), e.problem, e.plan))
		}
		return err
	})
	if err != nil {
		return err
	}
	return sendJSON(w, http.StatusOK, answer)
}

func (s *service) export(w http.ResponseWriter, r *http.Request) error {
	allowBroken, err := onlySwitch(r, "allow_broken", "format")
	if err != nil {
		return err
	}
	format, err := planFormat(r)
	if err != nil {
		return err
	}
	var body bytes.Buffer
	var job *pb.Job
	err = s.withEdit(w, r, func(e edit) error {
		if len(e.broken) > 0 && !allowBroken {
			return errors.Join(errors.New("the plan breaks these rules; allow_broken=true writes it all the same"), &models.CheckError{Violations: e.broken})
		}
		for _, v := range e.broken {
			e.plan.Notes = append(e.plan.Notes, "broken rule "+v.String())
		}
		job = e.job
		return drawn.WritePlan(&body, format, e.problem, e.plan, s.drawer(r.Context(), e.problem, e.plan))
	})
	if err == nil {
		sendPlanFile(w, job, "edited", format, body.Bytes())
	}
	return err
}

// replan submits a job's problem again, with its roads, to start from the plan in the body and keep its locks.
func (s *service) replan(w http.ResponseWriter, r *http.Request) error {
	return s.accept(w, r, func() (upload, error) { return s.readEdit(w, r) })
}

// readEdit takes the body as a plan for the job in the path. Until that has a plan, its problem may lack its roads.
func (s *service) readEdit(w http.ResponseWriter, r *http.Request) (files upload, err error) {
	if files.source, err = s.plannedJob(r); err != nil {
		return files, err
	}
	err = readBody(w, r, s.limits.BodyBytes, func() (err error) {
		files.initial, err = readSized(r.Body, r.ContentLength)
		return err
	})
	return files, err
}

// withEdit holds the problem's memory while use runs, and takes an error of use for a fault in the plan.
func (s *service) withEdit(w http.ResponseWriter, r *http.Request, use func(edit) error) error {
	files, err := s.readEdit(w, r)
	if err != nil {
		return err
	}
	release, err := s.reserveToEdit(r.Context(), files)
	if err != nil {
		return err
	}
	defer release()
	e := edit{job: files.source}
	if e.problem, err = fetch(r.Context(), s, e.job.Id, store.Problem, decodeProblem); err != nil {
		return err
	}
	if e.plan, e.broken, err = rescheduled(e.problem, files.initial); err == nil {
		err = use(e)
	}
	if err != nil {
		return refuse(http.StatusUnprocessableEntity, "%v", err)
	}
	return nil
}

// rescheduled keeps only a file's routes, locks and unserved orders: the rest told of the plan before the edit.
func rescheduled(problem *models.Problem, file []byte) (*models.Plan, []models.Violation, error) {
	given, err := formats.DecodePlan(editedPlan, bytes.NewReader(file), problem)
	if err != nil {
		return nil, nil, err
	}
	plan := &models.Plan{Name: problem.Name, SplitDeliveries: problem.SplitDeliveries, Routes: given.Routes, Unassigned: given.Unassigned}
	problem.AddNotes(plan)
	_ = models.Schedule(problem, plan) // What it cannot price, Check lists.
	if _, err := encodePlan(plan); err != nil {
		return nil, nil, errors.Join(errors.New(editedPlan+": a figure is out of range"), err)
	}
	if broken, ok := errors.AsType[*models.CheckError](models.Check(problem, plan)); ok {
		return plan, broken.Violations, nil
	}
	return plan, nil, nil
}

// reserveToEdit covers a stored problem and a plan for it. The first release did not record the problem's size.
func (s *service) reserveToEdit(ctx context.Context, files upload) (release func(), err error) {
	problem := cmp.Or(int64(files.source.ProblemBytes), s.limits.BodyBytes) + planBytesPerOrder*int64(files.source.Orders) + s.bytesToDraw(files.source)
	return s.memory.problems.reserve(ctx, leastToParse+problem+workbookExpansion*int64(len(files.initial)))
}

// onlySwitch reads a parameter that is true or false, and refuses any but the others named.
func onlySwitch(r *http.Request, name string, others ...string) (bool, error) {
	if err := onlyParameters(r, append(others, name)...); err != nil {
		return false, err
	}
	text := cmp.Or(r.URL.Query().Get(name), "false")
	on, err := strconv.ParseBool(text)
	if err != nil {
		return false, refuse(http.StatusBadRequest, "%s: %q is not true or false", name, text)
	}
	return on, nil
}
