//! Tests of the public Rust interface, one module for each topic. They share one program, which links once.

mod support;

mod accuracy;
mod adjoints;
mod arrays;
mod butterfly;
mod choice;
mod coordinates;
mod demo;
mod derivatives;
mod field_fastest;
mod files;
mod grids;
mod integration;
mod interpolative;
mod layers;
mod layouts;
mod least_squares;
mod one_order;
mod order_step;
mod point_order;
mod quadrature;
mod real_fields;
mod rotation;
mod scalar;
mod shared_tables;
mod single;
mod small_degrees;
mod spectrum;
mod spin;
mod spin_cases;
mod spin_sums;
mod stages;
mod views;
mod winds;
mod winds_data;
