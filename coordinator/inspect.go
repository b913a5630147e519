package coordinator

import (
	"net/http"
	"slices"

	"github.com/kervan-vrp/kervan/internal/files/inspect"
	"github.com/kervan-vrp/kervan/internal/files/words"
	"github.com/kervan-vrp/kervan/internal/service/api"
	"github.com/kervan-vrp/kervan/internal/ui/web"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// inspection is what kervan inspect --json prints.
type inspection struct {
	inspect.Report
	View any `json:"view,omitempty"`
}

// inspect says how a submission's files are read, and stores nothing. Faults in them are part of the answer.
func (s *service) inspect(w http.ResponseWriter, r *http.Request) error {
	drawn, err := onlySwitch(r, "view", "split")
	if err != nil {
		return err
	}
	split, err := onlySwitch(r, "split", "view")
	if err != nil {
		return err
	}
	files, err := readUpload(w, r, s.limits.BodyBytes)
	if err != nil {
		return err
	}
	release, err := s.reserveFor(r.Context(), files)
	if err != nil {
		return err
	}
	defer release()
	problem, account, fault := files.decode(api.ProblemPart)
	answer := inspection{Report: inspect.Report{Account: account, Unservable: []models.Unassigned{}}}
	if read := account.Read; read != nil && read.Visits() > s.limits.Orders {
		return refuse(http.StatusUnprocessableEntity, "%d orders are over this service's limit of %d", read.Visits(), s.limits.Orders)
	}
	if fault == nil {
		problem.SplitDeliveries = problem.SplitDeliveries || split
		if err := problem.Validate(); err != nil {
			return err
		}
		if s.roads.Applies(problem) {
			account.Warnings = slices.DeleteFunc(account.Warnings, func(warning string) bool { return warning == words.StraightLineNote })
		}
		answer.Unservable = inspect.Unservable(problem)
	}
	if drawn && account.Read != nil {
		answer.View = web.PlacesView(account.Read, answer.Unservable)
	}
	return sendJSON(w, http.StatusOK, answer)
}
