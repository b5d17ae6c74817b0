package store

// PublishJob carries out the latest request to publish an experiment's draft.
type PublishJob struct {
	Experiment string `json:"experiment"`
}

// Kind implements Job.
func (PublishJob) Kind() string { return "publish" }
