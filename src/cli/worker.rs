//! The hidden command `ellproof worker`, which lists every kind of batch that a worker can be given.

use super::workers::{Batch, serve};
use super::{Error, Status, efd, eval, family, verify};

#[derive(clap::Args)]
pub(super) struct Arguments {
    kind: String,
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Error> {
    let ended = match arguments.kind.as_str() {
        efd::Entries::KIND => serve::<efd::Entries>(),
        efd::ToCertify::KIND => serve::<efd::ToCertify>(),
        efd::ToExplain::KIND => serve::<efd::ToExplain>(),
        eval::Expression::KIND => serve::<eval::Expression>(),
        family::Job::KIND => serve::<family::Job>(),
        verify::ClaimFile::KIND => serve::<verify::ClaimFile>(),
        verify::ToCertify::KIND => serve::<verify::ToCertify>(),
        verify::ToExplain::KIND => serve::<verify::ToExplain>(),
        verify::Unlisted::KIND => serve::<verify::Unlisted>(),
        kind => return Err(Error::new(format!("there is no worker of the kind `{kind}`"))),
    };
    ended.map(|()| Status::Passed).map_err(Error::new)
}
