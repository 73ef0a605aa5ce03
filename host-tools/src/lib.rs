//! Host tools for PAC codes.
