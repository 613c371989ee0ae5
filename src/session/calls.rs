//! A program's calls of operations, and the values that it hands in.

use super::{Session, check_name};
use crate::base::{fault, work};
use crate::eval::{self, OutsideCall, Type};
use crate::{Diagnostic, Value};

impl Session {
    /// Calls a built-in operation, or a function that a script has defined. No
    /// variable changes.
    ///
    /// ```
    /// # use fzs::{Session, Value};
    /// let mut session = Session::new();
    /// let points = Value::points(2, &[0.0, 0.0, 1.0, 1.0, 2.0, 4.0])?;
    /// let curve = session.call("interpolate", &[points], &[("params", "x".into())])?;
    /// let height = session.call("height", &[curve, 1.5.into()], &[])?;
    /// assert_eq!(height.to_string(), "2.25");
    /// # Ok::<(), fzs::Diagnostic>(())
    /// ```
    pub fn call(
        &mut self,
        operation: &str,
        arguments: &[Value],
        options: &[(&str, Value)],
    ) -> Result<Value, Diagnostic> {
        self.call_with(operation, false, arguments, options)
    }

    /// The same, with the first of the `arguments` as the subject, as `|>` passes it.
    pub fn pipe(
        &mut self,
        operation: &str,
        arguments: &[Value],
        options: &[(&str, Value)],
    ) -> Result<Value, Diagnostic> {
        self.call_with(operation, true, arguments, options)
    }

    fn call_with(
        &mut self,
        operation: &str,
        is_piped: bool,
        arguments: &[Value],
        options: &[(&str, Value)],
    ) -> Result<Value, Diagnostic> {
        let meaning = self.environment.find(operation);
        if meaning.is_none() {
            check_name(operation)?;
        }
        let builtin =
            meaning.and_then(|meaning| meaning.builtin.filter(|_| meaning.function.is_none()));
        let first_takes = builtin.map_or(Type::LIST, |builtin| builtin.parameters[0].takes);

        let mut call = OutsideCall {
            operation,
            piped: None,
            arguments: Vec::with_capacity(arguments.len()),
            options: Vec::with_capacity(options.len()),
        };
        for (index, value) in arguments.iter().enumerate() {
            let takes = if index == 0 {
                first_takes
            } else {
                Type::POINTS
            };
            match self.admit(operation, value, takes)? {
                subject if index == 0 && is_piped => call.piped = Some(subject),
                argument => call.arguments.push(argument),
            }
        }
        for (name, value) in options {
            call.options
                .push((name, self.admit(name, value, Type::POINTS)?));
        }

        let result = self.outside(call)?;
        Ok(Value::new(result, self.world.digits))
    }

    fn outside(&mut self, call: OutsideCall<'_>) -> Result<eval::Value, Diagnostic> {
        let operation = call.operation;
        self.world.forget_warnings();
        self.world.files_read.clear();

        let result = work::with_ample_stack(|| call.run(&mut self.environment, &mut self.world));
        let flushed = self.world.flush();
        match result.map_err(|problem| self.world.diagnose(&problem))? {
            eval::Value::Nothing => Err(fault!("`{operation}` gives no value").into()),
            value => Ok(flushed.map(|()| value)?),
        }
    }

    /// A value as a script may have it, for a place called `name` that `takes` a type.
    pub(super) fn admit(
        &mut self,
        name: &str,
        value: &Value,
        takes: Type,
    ) -> Result<eval::Value, Diagnostic> {
        let value = value.inner.clone();
        if let eval::Value::Table(table) = &value
            && !takes.overlaps(Type::TABLE)
        {
            let is_points = table.is_plainly_points() || !takes.overlaps(Type::OTHER_LIST);
            return self.read_table(if is_points { "load" } else { "read" }, value);
        }

        if value.holds_function() {
            let fault =
                fault!("a script's function belongs to its session"; "define it with `run`");
            return Err(fault.into());
        }
        Ok(value
            .finite()
            .map_err(|_| fault!("`{name}` is given NaN or an infinity"))?)
    }

    /// By the built-in of that name, which a script's own function may be hiding.
    fn read_table(&mut self, reader: &str, table: eval::Value) -> Result<eval::Value, Diagnostic> {
        let builtin = self
            .environment
            .find(reader)
            .and_then(|meaning| meaning.builtin);
        let builtin = builtin.ok_or_else(|| fault!("there is no `{reader}`"))?;
        self.world.forget_warnings();
        let read = builtin.apply_outside(table, &self.environment, &mut self.world);
        read.map_err(|problem| self.world.diagnose(&problem))
    }
}
