package coordinator

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"time"

	"github.com/kervan-vrp/kervan/pkg/formats"
	"github.com/kervan-vrp/kervan/pkg/models"
	pb "github.com/kervan-vrp/kervan/proto"
)

const uploadTimeout = 10 * time.Minute

// upload is the files of a submission. initial is nil if there is none.
type upload struct {
	problem, initial []byte
	// roads, if not nil, is what the client's own source of roads added to the problem.
	roads []byte
	// fileName is the problem's, if a form gave it. Several CSV files are in sheets, and leave problem nil.
	fileName string
	sheets   []formats.File
	mapping  formats.Mapping
	// source, if set, is the job whose stored problem stands in for a file.
	source *pb.Job
	// translated, if set, is the problem, made from a VROOM request.
	translated *models.Problem
}

// readUpload takes the body as the problem, unless it is a multipart form.
func readUpload(w http.ResponseWriter, r *http.Request, limit int64) (files upload, err error) {
	err = readBody(w, r, limit, func() (err error) {
		if form, notForm := r.MultipartReader(); notForm == nil {
			files, err = readForm(form, r.ContentLength)
		} else {
			files.problem, err = readSized(r.Body, r.ContentLength)
		}
		return err
	})
	return files, err
}

// readBody bounds the size and the time of a body that read takes from the request.
func readBody(w http.ResponseWriter, r *http.Request, limit int64, read func() error) error {
	if r.ContentLength > limit {
		return &http.MaxBytesError{Limit: limit}
	}
	// The server sets no such deadline, because it would also end the event streams.
	if err := http.NewResponseController(w).SetReadDeadline(time.Now().Add(uploadTimeout)); err != nil {
		return err
	}
	r.Body = http.MaxBytesReader(w, r.Body, limit)
	err := read()
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); err != nil && !tooLarge {
		return refuse(http.StatusBadRequest, "cannot read the body: %v", err)
	}
	return err
}

// readSized makes room at once, which spares a large body the copies that growing would leave.
func readSized(r io.Reader, expected int64) ([]byte, error) {
	if expected <= 0 {
		return io.ReadAll(r)
	}
	buffer := bytes.NewBuffer(make([]byte, 0, expected+bytes.MinRead))
	_, err := buffer.ReadFrom(r)
	return buffer.Bytes(), err
}
