"""The public calls that rewrite or convert any source. The layers below do the work, on sums and circuits."""
