//! An elliptic curve over a field of parameters, seen as a family: its singular fibres, and where a point has finite order.

mod fibres;
mod sections;

pub(crate) use fibres::{BasePlace, FibreError, fibre_at};
pub(crate) use sections::{GenericOrder, MAZUR, Specialisation, TorsionError, generic_order, torsion_parameters};
