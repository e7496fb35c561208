//! The statement `count(E, q) == n`. Checking a claimed count is far cheaper than finding one, so over a large field
//! it is decided as `has_count(E, q, n)`.

use super::interpreter::Locals;
use super::value::Function;
use super::{Eval, Evaluator, Truth, Value, builtins};
use crate::syntax::Span;
use crate::syntax::ast::{Comparison, Expr, ExprKind, Target};

/// Up to this size the count takes about a second, and a refutation shows it.
const COUNTED_MAX_BITS: u64 = 128;

/// The function and the two arguments of a call of the built-in `count`.
fn count_call(expr: &Expr) -> Option<(&Expr, &[Expr])> {
    let ExprKind::Call(callee, arguments) = &expr.kind else { return None };
    let ExprKind::Name(_, Target::Builtin(index)) = callee.kind else { return None };
    (builtins::get(index).name == "count" && arguments.len() == 2).then_some((callee, arguments))
}

impl Evaluator<'_> {
    pub(super) fn comparison(
        &self,
        left: &Expr,
        comparison: Comparison,
        right: &Expr,
        locals: &Locals,
        span: Span,
    ) -> Eval<Truth> {
        let Some((callee, arguments)) = count_call(left).filter(|_| comparison == Comparison::Equal) else {
            return self.compare(&self.operand(left, locals)?, comparison, &self.operand(right, locals)?, span);
        };
        let (curve, q) = (self.operand(&arguments[0], locals)?, self.operand(&arguments[1], locals)?);
        let claimed = self.operand(right, locals)?;
        let is_integer = matches!(claimed.value, Value::Number(_)) && claimed.integer().is_ok();
        if is_integer && q.integer()?.bits() > COUNTED_MAX_BITS {
            let has_count = builtins::get(builtins::find("has_count").expect("a built-in"));
            let has_count = self.at(callee.span, Value::Function(Function::Builtin(has_count)));
            return self.at(span, self.call(&has_count, vec![curve, q, claimed], span)?).truth();
        }
        let count = self.call(&self.operand(callee, locals)?, vec![curve, q], left.span)?;
        self.compare(&self.at(left.span, count), comparison, &claimed, span)
    }
}
