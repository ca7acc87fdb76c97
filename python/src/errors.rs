//! The library's errors, and its panics, as Python exceptions.

use std::any::Any;

use pyo3::exceptions::PyValueError;
use pyo3::{PyErr, create_exception};

create_exception!(kshallow, Error, PyValueError, "Bad input. The message says what is wrong.");
create_exception!(kshallow, LimitError, Error, "The work asked for is past a documented limit.");

pub fn exception(error: kshallow::Error) -> PyErr {
    let message = error.to_string();
    match error {
        // The kind chooses the subclass of `OSError`.
        kshallow::Error::Io { cause, .. } => std::io::Error::new(cause.kind(), message).into(),
        kshallow::Error::Limit(_) => LimitError::new_err(message),
        kshallow::Error::Argument(_) => Error::new_err(as_keywords(&message)),
        _ => Error::new_err(
            message
                .replace(" --bless-new ", " bless_new=True ")
                .replace(" --bless ", " bless=True "),
        ),
    }
}

/// Respells the command's flags in a message as the package's keywords.
pub fn as_keywords(message: &str) -> String {
    let respell = |word| match word {
        "--optimum" => "optimum=True",
        "--bless" => "bless=True",
        "--bless-new" => "bless_new=True",
        "-p" | "-k," | "-c," | "--eps," | "--size" | "--sample" | "--simplices" | "--classes"
        | "--worst" => word.trim_start_matches('-'),
        _ => word,
    };
    message.split(' ').map(respell).collect::<Vec<_>>().join(" ")
}

/// PyO3's own exception for a panic would slip past `except Exception`.
pub fn of_panic(payload: Box<dyn Any + Send>) -> PyErr {
    let owned = payload.downcast_ref::<String>().map(String::as_str);
    let message = owned.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
    pyo3::exceptions::PyRuntimeError::new_err(format!("a bug in kshallow: {message}"))
}

/// Bad input that the bindings themselves find.
pub fn refusal(cause: impl ToString) -> kshallow::Error {
    kshallow::Error::Argument(cause.to_string())
}
