package coordinator

import (
	"bytes"
	"context"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/klauspost/compress/gzhttp"

	"github.com/kervan-vrp/kervan/internal/files/drawn"
	"github.com/kervan-vrp/kervan/internal/service/codec"
	"github.com/kervan-vrp/kervan/internal/service/store"
	"github.com/kervan-vrp/kervan/pkg/formats"
	"github.com/kervan-vrp/kervan/pkg/models"
)

var contentTypes = map[formats.Format]string{
	formats.JSON:    "application/json",
	formats.CSV:     "text/csv; charset=utf-8",
	formats.XLSX:    "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
	formats.GeoJSON: "application/geo+json",
	formats.HTML:    "text/html; charset=utf-8",
	formats.Sol:     "text/plain; charset=utf-8",
}

func (s *service) plan(w http.ResponseWriter, r *http.Request) error {
	if err := onlyParameters(r, "format"); err != nil {
		return err
	}
	format, err := planFormat(r)
	if err != nil {
		return err
	}
	job, err := s.plannedJob(r)
	if err != nil {
		return err
	}
	body, err := s.render(r.Context(), job.Id, format)
	if err == nil {
		sendPlanFile(w, job, "plan", format, body)
	}
	return err
}

// render writes all of the plan before any is sent, so that a failure is never half a file.
func (s *service) render(ctx context.Context, id string, format formats.Format) ([]byte, error) {
	release, err := s.reserveToRender(ctx, id, format)
	if err != nil {
		return nil, err
	}
	defer release()
	plan, err := fetch(ctx, s, id, store.Plan, decodePlan)
	var problem *models.Problem
	if err == nil && format != formats.JSON {
		problem, err = fetch(ctx, s, id, store.Problem, decodeProblem)
	}
	if err != nil {
		return nil, err
	}
	var body bytes.Buffer
	if err := drawn.WritePlan(&body, format, problem, plan, s.drawer(ctx, problem, plan)); err != nil {
		return nil, refuse(http.StatusUnprocessableEntity, "%v", err)
	}
	return body.Bytes(), nil
}

// reserveToRender allows for the problem, and its matrices, unless the format is JSON, which needs none.
func (s *service) reserveToRender(ctx context.Context, id string, format formats.Format) (release func(), err error) {
	job, err := s.store.Job(ctx, id)
	if err != nil {
		return nil, err
	}
	if format == formats.JSON {
		return s.memory.problems.reserve(ctx, leastToParse+planBytesPerOrder*int64(job.Orders))
	}
	if drawn.HasMap(format) {
		return s.memory.problems.reserve(ctx, s.bytesToLoad(job)+s.bytesToDraw(job))
	}
	return s.reserveToLoad(ctx, job)
}

func fetch[T any](ctx context.Context, s *service, id string, part store.Part, decode func(io.Reader) (T, error)) (T, error) {
	return store.Load(ctx, s.store, id, part, decode)
}

// problem streams its answer, since JSON with large matrices is several times the problem's size.
func (s *service) problem(w http.ResponseWriter, r *http.Request) error {
	w.Header().Add("Vary", "Accept")
	if strings.Contains(r.Header.Get("Accept"), codec.MediaType) {
		return s.storedProblem(w, r)
	}
	job, err := s.store.Job(r.Context(), r.PathValue("id"))
	if err != nil {
		return err
	}
	release, err := s.reserveToLoad(r.Context(), job)
	if err != nil {
		return err
	}
	defer release()
	problem, err := fetch(r.Context(), s, job.Id, store.Problem, decodeProblem)
	if err != nil {
		return err
	}
	// A client that stops reading must not keep the memory.
	_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(uploadTimeout))
	w.Header().Set("Content-Type", contentTypes[formats.JSON])
	abortOn(formats.WriteProblem(w, problem))
	return nil
}

// storedProblem serves Kervan's own client, which then needs no JSON over the limit of a file.
func (s *service) storedProblem(w http.ResponseWriter, r *http.Request) error {
	stored, err := s.store.Open(r.Context(), r.PathValue("id"), store.Problem)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", codec.MediaType)
	w.Header().Set(gzhttp.HeaderNoCompression, "true")
	_, err = io.Copy(w, stored)
	abortOn(err)
	return nil
}

// abortOn breaks the connection after a failure in mid-answer, so that the part sent is not taken for the whole.
func abortOn(err error) {
	if err != nil {
		panic(http.ErrAbortHandler)
	}
}
